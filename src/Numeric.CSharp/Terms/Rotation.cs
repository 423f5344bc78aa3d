using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>
/// A rotation of some standard normal weights that makes their columns orthogonal. It leaves their prior as it is, and
/// keeps the digits that the precision of nearly collinear columns would lose.
/// </summary>
internal sealed class Rotation(int[] places, Block<double> turn)
{
    /// <summary>Rotated columns are filled, and take time in the square of their number.</summary>
    private const int MostColumns = 40;

    /// <summary>Jacobi's sweeps converge quadratically, and take about six.</summary>
    private const int Sweeps = 10;

    public static Rotation None { get; } = new([], Block<double>.Create(0, 0));

    /// <summary>By Jacobi's one-sided rotations, which are accurate for columns of any sizes.</summary>
    public static Rotation Of(int[] places, Func<int, double[]> column)
    {
        if (places.Length > MostColumns)
        {
            return None;
        }

        double[][] columns = Array.ConvertAll(places, place => column(place));
        var turn = Block<double>.Create(places.Length, places.Length);
        for (int k = 0; k < places.Length; k++)
        {
            turn[k, k] = 1;
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int a = 0; a < places.Length; a++)
            {
                for (int b = 0; b < a; b++)
                {
                    double gap = Vectors.Dot(columns[a], columns[a]) - Vectors.Dot(columns[b], columns[b]);
                    double tangent = 2 * Vectors.Dot(columns[a], columns[b]) / gap;
                    var (sin, cos) = Math.SinCos(double.IsNaN(tangent) ? 0 : Math.Atan(tangent) / 2);
                    Turn(columns[a], columns[b], sin, cos);
                    Turn(turn.Column(a), turn.Column(b), sin, cos);
                }
            }
        }

        return new Rotation(places, turn);
    }

    /// <summary>The same quantities, as rows on the rotated weights.</summary>
    public SparseRows Apply(SparseRows rows) =>
        places.Length == 0 ? rows : SparseRows.Of(rows.Count, rows.Width, (i, take) =>
    {
        var own = new double[places.Length];
        for (int k = 0; k < rows.Columns.Length(i); k++)
        {
            if (Array.BinarySearch(places, rows.Columns[i][k]) is >= 0 and int place)
            {
                own[place] = rows.ValuesOf(i)[k];
            }
            else
            {
                take(rows.Columns[i][k], rows.ValuesOf(i)[k]);
            }
        }

        for (int k = 0; k < own.Length; k++)
        {
            take(places[k], Vectors.Dot(own, turn.Column(k)));
        }
    });

    private static void Turn(Span<double> first, Span<double> second, double sin, double cos)
    {
        for (int i = 0; i < first.Length; i++)
        {
            (first[i], second[i]) = (cos * first[i] + sin * second[i], cos * second[i] - sin * first[i]);
        }
    }
}
