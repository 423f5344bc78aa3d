using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Wick.Data.Tables;

/// <summary>Mends a correlation matrix that is indefinite only because its entries were rounded for print.</summary>
/// <remarks>
/// It looks for a positive semi-definite matrix with a unit diagonal that rounds to the one given, by projecting in
/// turn on the two sets. If there is none, the matrix is wrong and stays refused.
/// </remarks>
internal static class CorrelationRepair
{
    private const int MostDecimals = 12;

    // Entries such as 0.9, with no printed zeros to say more, are taken as exact to this many decimals.
    private const int UsualDecimals = 2;

    // Aiming inside the range of rounding ends the search in a finite number of steps.
    private const double AimedShare = 0.9;

    // A step costs N³, and this keeps the search to some seconds.
    private const double Work = 4e9;
    private const int MostSteps = 300;

    // An eigenvalue above this is a zero that the arithmetic has rounded.
    private const double NegativeEigenvalue = -1e-12;

    /// <summary>
    /// The mended matrix, with a sentence on the change; null if rounding does not explain the fault.
    /// </summary>
    /// <param name="given">The matrix.</param>
    /// <param name="printedDecimals">The decimals that its file shows, if that is known.</param>
    public static (double[,] Matrix, string Note)? TryRepair(double[,] given, int? printedDecimals)
    {
        int size = given.GetLength(0), steps = (int)Math.Min(MostSteps, Work / Math.Pow(size, 3));
        if (steps == 0 || DecimalsOf(given) is not { } needed)
        {
            return null;
        }

        int decimals = Math.Max(needed, printedDecimals is > 0 ? printedDecimals.Value : UsualDecimals);
        double rounding = 0.5 * Math.Pow(10, -decimals), reach = AimedShare * rounding;
        Matrix<double> printed = Matrix<double>.Build.DenseOfArray(given), current = printed;
        double smallest = 0;
        for (int step = 0; step < steps; step++)
        {
            Evd<double> eigen = current.Evd(Symmetricity.Symmetric);
            smallest = step == 0 ? eigen.D.Diagonal().Minimum() : smallest;

            // Rounding moves no eigenvalue by more than the sum of a row's errors.
            if (smallest > NegativeEigenvalue || smallest < -(size - 1) * rounding)
            {
                return null;
            }

            Matrix<double> root = eigen.EigenVectors * eigen.D.Map(value => Math.Sqrt(Math.Max(value, 0)));
            Matrix<double> unitRows = root.NormalizeRows(2), mended = unitRows.TransposeAndMultiply(unitRows);
            double change = (mended - printed).Enumerate().Max(Math.Abs);
            if (change <= rounding)
            {
                return (mended.MapIndexed((i, j, _) => i == j ? 1 : mended[Math.Min(i, j), Math.Max(i, j)]).ToArray(),
                    FormattableString.Invariant(
                        $"The correlation matrix has an eigenvalue of {smallest:G2}, which its rounding to {decimals} ")
                    + FormattableString.Invariant(
                        $"decimals explains. It was repaired, and no entry changed by more than {change:G2}."));
            }

            // Going twice as far as the nearest semi-definite matrix shortens the search severalfold.
            current = (2 * root.TransposeAndMultiply(root) - current)
                .MapIndexed((i, j, value) => i == j ? 1 : Math.Clamp(value, given[i, j] - reach, given[i, j] + reach));
        }

        return null;
    }

    // The fewest decimals that give every entry; null unless this is a rounded, symmetric matrix with a unit diagonal.
    private static int? DecimalsOf(double[,] matrix)
    {
        int decimals = 0;
        for (int i = 0; i < matrix.GetLength(0); i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = matrix[i, j];
                while (decimals <= MostDecimals && Math.Round(entry, decimals) != entry)
                {
                    decimals++;
                }

                if (decimals > MostDecimals || entry != (i == j ? 1 : matrix[j, i]) || Math.Abs(entry) > 1)
                {
                    return null;
                }
            }
        }

        return decimals;
    }
}
