using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Inference.Exact;

/// <summary>
/// Integrates exp(½ zᵀJz + θᵀz) ∏ tₙ(originₙ + Fₙ z)^Dₙ over one or two z by nested quadrature. A factor's peak or edge
/// is a line in the plane. Inner panels end on those lines, and outer ones where the best of them cross.
/// </summary>
internal sealed class PlaneIntegral
{
    /// <summary>
    /// This bounds the coarser of two rules. Where all is smooth, the finer one has several digits more.
    /// </summary>
    private const double Tolerance = 5e-7;

    /// <summary>Beside a cliff, a feature with a few tolerances of the mass can hide between the nodes.</summary>
    private const double HiddenAtCliffs = 5;

    /// <summary>The crossings of lines that end outer panels, and the lines that end inner ones.</summary>
    private const int MostMarks = 12;

    /// <summary>Around q's mean, panels end at these many deviations. The prior gets the same.</summary>
    private static readonly double[] Spread = [-9, -3, 0, 3, 9];

    private readonly Group group;
    private readonly Block<double> root;
    private readonly Block<double> couplings;
    private readonly double[] fields;
    private readonly CancellationToken cancellationToken;

    /// <summary>Each peak or edge: the variable, and its deviation from the origin there.</summary>
    private readonly (int Variable, double Offset)[] lines;

    /// <summary>q's mean and precision in z.</summary>
    private readonly double[] centre;
    private readonly Block<double> precision;

    private PlaneIntegral(
        Group group, Block<double> root, Block<double> couplings, double[] fields, CancellationToken cancellationToken)
    {
        (this.group, this.root, this.couplings, this.fields) = (group, root, couplings, fields);
        this.cancellationToken = cancellationToken;
        (centre, precision) = ([.. fields], Block<double>.Create(Rank, Rank));
        for (int j = 0; j < Rank; j++)
        {
            centre[j] += Vectors.Dot(root.Column(j), group.SiteShift);
            for (int k = 0; k < Rank; k++)
            {
                precision[j, k] =
                    group.SitePrecision.Select((tau, i) => tau * root[i, j] * root[i, k]).Sum() - couplings[j, k];
            }
        }

        lines = [.. Enumerable.Range(0, group.Size).SelectMany(i => Marks(i).Select(x => (i, x - group.Origin[i])))];
    }

    private int Rank => root.Columns;

    /// <summary>The moments of x, and the error of the log mass; null if q is no guide to where that lies.</summary>
    public static (Moments Moments, double Error)? Of(
        Group group, Block<double> root, Block<double> couplings, double[] fields, CancellationToken cancellationToken)
    {
        var integral = new PlaneIntegral(group, root, couplings, fields, cancellationToken);
        Block<double> lower = integral.precision.Clone();
        if (!Cholesky.TryFactor(lower, cancellationToken))
        {
            return null;
        }

        Cholesky.Solve(lower, integral.centre);
        if ((integral.Rank == 1 ? integral.AlongLast(0) : integral.OverPlane()) is not { } found)
        {
            return null;
        }

        var (mass, error) = found.IsSmooth && double.IsFinite(found.Mass.Log)
            ? found.Verify()
            : (found.Mass, found.Error + HiddenAtCliffs * Tolerance);
        return (integral.MomentsOf(mass), error);
    }

    private static IEnumerable<double> Around(double mean, double precision) =>
        Spread.Select(deviations => mean + deviations / Math.Sqrt(precision));

    /// <summary>The peaks and the edge of a factor, as far as they are too sharp for q's own panels to show.</summary>
    private IEnumerable<double> Marks(int i)
    {
        if (group.IsLogConcave || !(group.Range[i] > 0))
        {
            return [];
        }

        var shape = new FactorShape(group.Factors[i], group.Origin[i] + group.Centre[i], group.Range[i]);
        return shape.Peaks().Select(peak => peak.Location).DefaultIfEmpty(shape.Edge());
    }

    private AdaptiveIntegral.Result OverPlane()
    {
        double marginal = precision[0, 0] - precision[0, 1] * precision[0, 1] / precision[1, 1];
        double highestCliff = double.NegativeInfinity;
        Mass Slice(double first)
        {
            cancellationToken.ThrowIfCancellationRequested();
            AdaptiveIntegral.Result? slice = AlongLast(first);
            highestCliff = slice is { IsSmooth: false } ? Math.Max(highestCliff, slice.Mass.Log) : highestCliff;
            return slice?.Mass ?? Mass.None;
        }

        // A variable that depends on the first z alone limits it, and has its lines straight across.
        int[] across = [.. Enumerable.Range(0, group.Size).Where(i => root[i, 1] == 0)];
        IEnumerable<double> marks = Around(centre[0], marginal).Concat(Around(0, -couplings[0, 0])).Concat(Crossings())
            .Concat(
                lines.Where(line => root[line.Variable, 1] == 0).Select(line => line.Offset / root[line.Variable, 0]));
        AdaptiveIntegral.Result outer = AdaptiveIntegral.Of(Slice, marks, Limits(across, 0, 0), 2 * Tolerance);
        return outer with { IsSmooth = outer.IsSmooth && highestCliff < outer.Mass.Log + Math.Log(Tolerance) };
    }

    /// <summary>The first z of the highest points at which two lines cross.</summary>
    private IEnumerable<double> Crossings() => lines
        .SelectMany((a, index) => lines.Take(index).Select(b =>
        {
            var (i, j) = (a.Variable, b.Variable);
            double determinant = root[i, 0] * root[j, 1] - root[i, 1] * root[j, 0];
            return (First: (a.Offset * root[j, 1] - b.Offset * root[i, 1]) / determinant,
                Last: (b.Offset * root[i, 0] - a.Offset * root[j, 0]) / determinant);
        }))
        .Where(point => double.IsFinite(point.First + point.Last))
        .OrderByDescending(point => LogAt(point.First, point.Last))
        .DistinctBy(point => Math.Round(point.First * Math.Sqrt(precision[0, 0]) / 3))
        .Take(MostMarks).Select(point => point.First);

    /// <summary>The integral over the last z, given the first if there are two.</summary>
    private AdaptiveIntegral.Result? AlongLast(double first)
    {
        int last = Rank - 1;
        var limits = Limits(Enumerable.Range(0, group.Size), last, first);
        if (!(limits.Lower < limits.Upper))
        {
            return null;
        }

        Mass At(double z)
        {
            var point = new Mass { Log = LogAt(first, z) };
            (point.Mean[0], point.Mean[last]) = (first, z);
            return point;
        }

        double mean = centre[last] - (last == 0 ? 0 : precision[0, 1] / precision[1, 1] * (first - centre[0]));
        IEnumerable<double> onLines = lines
            .Select(line => (line.Offset - first * root[line.Variable, 0]) / root[line.Variable, last])
            .Where(z => z > limits.Lower && z < limits.Upper).Distinct()
            .OrderByDescending(z => LogAt(first, z)).Take(last == 0 ? 10 * MostMarks : MostMarks);
        IEnumerable<double> marks = Around(mean, precision[last, last]).Concat(onLines)
            .Concat(group.IsLogConcave ? [] : Around(0, -couplings[last, last])).Append(limits.Lower)
            .Append(limits.Upper);
        return AdaptiveIntegral.Of(At, marks, limits, Tolerance);
    }

    /// <summary>The range of one z that the supports of some variables allow.</summary>
    private (double Lower, double Upper) Limits(IEnumerable<int> variables, int column, double first)
    {
        double lower = double.NegativeInfinity, upper = double.PositiveInfinity;
        foreach (int i in variables.Where(i => root[i, column] != 0))
        {
            double known = group.Origin[i] + first * root[i, 0];
            double a = (group.Factors[i].Lower - known) / root[i, column];
            double b = (group.Factors[i].Upper - known) / root[i, column];
            (lower, upper) = (Math.Max(lower, Math.Min(a, b)), Math.Min(upper, Math.Max(a, b)));
        }

        return (lower, Math.Max(lower, upper));
    }

    /// <summary>With one z, the first is 0.</summary>
    private double LogAt(double first, double z)
    {
        int last = Rank - 1;
        double log = first * (fields[0] + couplings[0, 0] * first / 2 + couplings[last, 0] * z)
            + z * (fields[last] + couplings[last, last] * z / 2);
        for (int i = 0; i < group.Size; i++)
        {
            double x = group.Origin[i] + first * root[i, 0] + z * root[i, last];
            log += group.Powers[i] * group.Factors[i].LogMass(x, 0);
        }

        return double.IsNaN(log) ? double.NegativeInfinity : log;
    }

    private Moments MomentsOf(in Mass mass)
    {
        Block<double> spread = Block<double>.Create(Rank, Rank), weighted = Block<double>.Create(group.Size, Rank);
        double[] mean = [.. group.Origin], variance = new double[group.Size];
        for (int j = 0; j < Rank; j++)
        {
            Vectors.AddScaled(mean, mass.Mean[j], root.Column(j));
            for (int k = 0; k <= j; k++)
            {
                spread[j, k] = spread[k, j] = mass.Covariance[Mass.Variables * j + k];
            }
        }

        Product.Multiply(weighted, root, spread);
        for (int j = 0; j < Rank; j++)
        {
            Vectors.AddProduct(variance, weighted.Column(j), root.Column(j), 1);
        }

        Block<double>? covariance = group.FullCovariance ? Block<double>.Create(group.Size, group.Size) : null;
        if (covariance is { } matrix)
        {
            Product.Multiply(matrix, weighted, root.Transposed);
        }

        return new Moments(mass.Log, mean, variance, covariance);
    }
}
