using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>The training rows of a function of some inputs.</summary>
/// <param name="Name">What it is called, such as s(x).</param>
/// <param name="Rows">The inputs, and then what multiplies the function: 1, a level's indicator or any number.</param>
/// <param name="Counts">How many times each row counts.</param>
/// <param name="IsCentred">Whether other terms give its level, as they do unless it multiplies a number.</param>
internal sealed record CurveRows(string Name, TermRows Rows, double[] Counts, bool IsCentred = true)
{
    /// <summary>The rows that it enters.</summary>
    public int[] Active { get; } = ActiveIn(Rows) is [_, ..] active
        ? active
        : throw new WickException($"{Name} is multiplied by 0 in every row.");

    public static double Multiplier(TermRows rows, int row) => rows.Numbers[row, rows.Numbers.Columns - 1];

    public static int[] ActiveIn(TermRows rows) =>
        [.. Enumerable.Range(0, rows.Count).Where(row => Multiplier(rows, row) != 0)];

    /// <summary>The inputs of some rows.</summary>
    public static Block<double> Points(TermRows rows, int[] chosen) =>
        rows.Numbers.Slice(0, 0, rows.Count, rows.Numbers.Columns - 1).SelectRows(chosen);

    /// <summary>The mean of some value over the rows that it enters.</summary>
    public double Mean(Func<int, double> ofRow) => Active.Sum(i => Counts[i] * ofRow(i)) / Active.Sum(i => Counts[i]);
}

/// <summary>A function of some inputs, as basis functions times the weights. Its effects are its curves.</summary>
internal abstract class CurveTerm(CurveRows data, LatentUnits units) : DesignTerm(data.Rows, units)
{
    /// <summary>A curve has enough points to look smooth, and few enough to predict at every solution.</summary>
    private const int FewestPoints = 100;
    private const int PointsForEachWeight = 2;
    private const int MostPoints = 200;

    /// <summary>A fit holds an entry and its place about eight times over.</summary>
    private const double BytesForEachEntry = 100;

    public string Name => data.Name;

    /// <summary>The number of weights.</summary>
    public abstract int Width { get; }

    protected CurveRows Data => data;

    /// <summary>A change of the function that moves the linear predictor by one of its units.</summary>
    protected double Unit { get; } =
        units.Unit / Math.Sqrt(data.Mean(i => Math.Pow(CurveRows.Multiplier(data.Rows, i), 2)));

    /// <summary>The points of the curve along one input, evenly over the rows that it enters.</summary>
    public double[] Grid(int input)
    {
        double least = data.Active.Min(i => Rows.Numbers[i, input]),
            most = data.Active.Max(i => Rows.Numbers[i, input]);
        int count = Math.Clamp(PointsForEachWeight * Width, FewestPoints, MostPoints);
        return [.. Enumerable.Range(0, count).Select(k => double.Lerp(least, most, k / (count - 1.0)))];
    }

    public override Linear At(TermRows rows, double[] values)
    {
        int[] active = CurveRows.ActiveIn(rows), starts = new int[rows.Count + 1];
        var (function, _, left) = Function(CurveRows.Points(rows, active), values);
        double[] own = new double[rows.Count];
        for (int i = 0, k = 0; i < rows.Count; starts[++i] = function.Columns.Starts[k])
        {
            if (CurveRows.Multiplier(rows, i) is not 0 and var multiplier)
            {
                Vectors.Scale(function.Values.AsSpan(starts[i], function.Columns.Length(k)), multiplier);
                own[i] = multiplier * multiplier * (left?[k] ?? 0);
                k++;
            }
        }

        return new Linear(function with { Columns = function.Columns with { Starts = starts } }, null, own);
    }

    /// <summary>The curve along each input in turn, with the others at their means.</summary>
    public override Linear Effects(double[] values)
    {
        int inputs = Rows.Numbers.Columns - 1, length = Grid(0).Length;
        var points = Block<double>.Create(inputs * length, inputs);
        for (int input = 0; input < inputs; input++)
        {
            points.Column(input).Fill(data.Mean(i => Rows.Numbers[i, input]));
            Grid(input).CopyTo(points.Column(input)[(input * length)..]);
        }

        return Function(points, values);
    }

    /// <summary>Its hyperparameters, and whatever else sums it up, given the posterior of its effects.</summary>
    public abstract IEnumerable<(string Name, double Value)> Figures(double[] values, Prediction[] effects);

    /// <summary>Rows that store every entry.</summary>
    protected static SparseRows Filled(Block<double> basis)
    {
        var (count, width) = (basis.Rows, basis.Columns);
        int[] weights = new int[count * width];
        double[] entries = new double[weights.Length];
        for (int i = 0, next = 0; i < count; i++)
        {
            for (int j = 0; j < width; j++, next++)
            {
                (weights[next], entries[next]) = (j, basis[i, j]);
            }
        }

        return new SparseRows(
            width, new IndexLists([.. Enumerable.Range(0, count + 1).Select(i => i * width)], weights), entries);
    }

    /// <summary>Fails unless a design that is filled can be held, with the copies that a fit makes of it.</summary>
    protected static void RequireMemory(int rows, int width) => Hardware.RequireBytes(
        BytesForEachEntry * rows * width, FormattableString.Invariant($"{rows} rows of {width} basis functions need"));

    /// <summary>
    /// The function at some points, in arrays of its own, with the variance that the weights leave out.
    /// </summary>
    protected abstract Linear Function(Block<double> points, double[] values);
}
