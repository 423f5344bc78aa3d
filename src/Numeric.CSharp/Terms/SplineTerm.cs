using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>
/// A natural cubic spline with the penalty ∫ f″², as a mixed model: a line with a weak prior, and bends with an sd.
/// </summary>
/// <remarks>
/// f″ is a sum of hat functions at the inner knots, with heights γ. The penalty is γᵀ R γ for a tridiagonal R = L Lᵀ,
/// so γ = L⁻ᵀ z. Each bend then loses its own best line through the training rows, and all are scaled together so that
/// the sd is the prior's root mean square distance of the curve from a line.
/// </remarks>
internal sealed class SplineTerm : CurveTerm
{
    /// <summary>The line's prior sd, in units for each sd of the input. It is as weak as a coefficient's.</summary>
    private const double LineUnits = 5;

    /// <summary>
    /// The widest bend has nearly all of the prior's variance, so a curve that turns often needs a far larger sd than
    /// its own size. These multiples of the start are compared before a climb.
    /// </summary>
    private static readonly double[] Scanned = [1, 6, 36];

    /// <summary>For the same reason the sd's prior has Cauchy's tail, beyond this many units.</summary>
    private const double PriorUnits = 2.5;

    /// <summary>
    /// A curve that uses this share of its weights is shaped by its knots rather than by its penalty.
    /// </summary>
    private const double NearlyAll = 0.9;

    private readonly double[] knots;
    private readonly Block<double> lower;

    /// <summary>
    /// The mean and the sd of the input, and each bend's mean and slope in the input so standardized.
    /// </summary>
    private readonly double centre, spread;
    private readonly double[] means, slopes;
    private readonly double size;

    /// <param name="data">The training rows, with one input.</param>
    /// <param name="knots">Three or more, in rising order.</param>
    /// <param name="units">The scale of the linear predictor.</param>
    public SplineTerm(CurveRows data, double[] knots, LatentUnits units)
        : base(data, units)
    {
        RequireMemory(Rows.Count, knots.Length);

        // As in mgcv, the smooths of all levels of a variable are centred on all the rows.
        double[] x = Rows.Numbers.Column(0).ToArray(), shares = [.. data.Counts];
        Vectors.Scale(shares, 1 / Vectors.Sum(shares));
        double span = knots[^1] - knots[0];
        centre = Vectors.Dot(x, shares);
        spread = span * Math.Sqrt(x.Zip(shares, (at, share) => share * Math.Pow((at - centre) / span, 2)).Sum());
        this.knots = Array.ConvertAll(knots, Standardized);
        lower = PenaltyRoot(this.knots);

        double[] line = Array.ConvertAll(x, Standardized), weighted = [.. line.Zip(shares, (at, share) => at * share)];
        Block<double> bends = Bends(line);
        (means, slopes) = (new double[Bent], new double[Bent]);
        for (int j = 0; j < Bent; j++)
        {
            (means[j], slopes[j]) = (Vectors.Dot(bends.Column(j), shares), Vectors.Dot(bends.Column(j), weighted));
            for (int i = 0; i < x.Length; i++)
            {
                size += shares[i] * Math.Pow(bends[i, j] - means[j] - slopes[j] * line[i], 2);
            }
        }

        size = size > 0 ? Math.Sqrt(size) : throw new WickException($"{Name} needs three different values.");
        var sd = new Unknown($"sd({Name})", Unit) { MayVanish = true };
        Unknowns = [sd with { Prior = Law.HalfT(sd, PriorUnits * Unit, df: 1) }];
    }

    public override Unknown[] Unknowns { get; }

    /// <summary>The bends come first, then the slope, and then any constant.</summary>
    public override int Width => Bent + (Data.IsCentred ? 1 : 2);

    private int Bent => knots.Length - 2;

    /// <summary>So many knots at even quantiles of the different values, or all of those if they are no more.</summary>
    public static double[] Knots(IEnumerable<double> inputs, int count)
    {
        double[] values = [.. inputs.Distinct().Order()];
        double At(double rank) => double.Lerp(values[(int)rank], values[(int)Math.Ceiling(rank)], rank % 1);
        return values.Length <= count
            ? values
            : [.. Enumerable.Range(0, count).Select(k => At(k * (values.Length - 1.0) / (count - 1)))];
    }

    /// <summary>The curve, and then the weights.</summary>
    public override Linear Effects(double[] values) =>
        new(base.Effects(values).Rows.Above(SparseRows.Of(Width, Width, (j, take) => take(j, 1))));

    public override IEnumerable<(string Name, double Value)> Figures(double[] values, Prediction[] effects) =>
        [("sd", values[0]), ("edf", DegreesOfFreedom(effects)), ("k", knots.Length)];

    public override IEnumerable<double[]> Starts(Func<double[], double> evidence) =>
        [Scanned.Select(multiple => new[] { multiple * Unit }).MaxBy(evidence)!];

    public override double[] Gradient(double[] values, TermPosterior q) =>
        [Enumerable.Range(0, Bent).Sum(j => q.Product(j, j) - 1) / values[0]];

    /// <summary>In the log of the sd it is 2 ‖I − cov z‖².</summary>
    public override double[] Information(double[] values, TermPosterior q) =>
    [
        2 * Enumerable.Range(0, Bent).Sum(
            j => Enumerable.Range(0, Bent).Sum(k => Math.Pow((j == k ? 1 : 0) - q.Covariance(j, k), 2)))
        / (values[0] * values[0]),
    ];

    public override IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) =>
        ExplainSd(Name, 0, values, "the data show no bend, so it is a straight line.");

    public override IEnumerable<string> Notes(Factor[] factors, Func<Prediction[]> effects) =>
        DegreesOfFreedom(effects()) > NearlyAll * Width
        && Rows.Numbers.Column(0).ToArray().Distinct().Skip(knots.Length).Any()
            ? [$"{Name} uses nearly all the freedom of its {knots.Length} knots, and may need more. Try a larger k."]
            : [];

    protected override Linear Function(Block<double> points, double[] values)
    {
        double[] line = Array.ConvertAll(points.Column(0).ToArray(), Standardized);
        Block<double> bends = Bends(line), basis = Block<double>.Create(line.Length, Width);
        for (int j = 0; j < Width; j++)
        {
            for (int i = 0; i < line.Length; i++)
            {
                basis[i, j] = j < Bent
                    ? values[0] / size * (bends[i, j] - means[j] - slopes[j] * line[i])
                    : LineUnits * Unit * (j == Bent ? line[i] : 1);
            }
        }

        return new Linear(Filled(basis));
    }

    private static Block<double> PenaltyRoot(double[] knots)
    {
        var penalty = Block<double>.Create(knots.Length - 2, knots.Length - 2);
        for (int j = 0; j < penalty.Rows; j++)
        {
            penalty[j, j] = (knots[j + 2] - knots[j]) / 3;
            if (j > 0)
            {
                penalty[j, j - 1] = (knots[j + 1] - knots[j]) / 6;
            }
        }

        return Cholesky.TryFactor(penalty) ? penalty : throw new WickException("A spline's knots must rise.");
    }

    /// <summary>How many of its weights the data have decided.</summary>
    private double DegreesOfFreedom(Prediction[] effects) => effects[^Width..].Sum(weight => 1 - weight.VarianceEP);

    private double Standardized(double x) => (x - centre) / spread;

    /// <summary>Each hat function integrated twice from the left, times L⁻ᵀ. Beyond its hat, that is a line.</summary>
    private Block<double> Bends(double[] x)
    {
        var bends = Block<double>.Create(x.Length, Bent);
        for (int j = 0; j < Bent; j++)
        {
            var (start, peak, end) = (knots[j], knots[j + 1], knots[j + 2]);
            for (int i = 0; i < x.Length; i++)
            {
                double risen = Math.Max(x[i] - start, 0), left = Math.Max(end - x[i], 0);
                bends[i, j] = x[i] <= peak
                    ? risen * risen * risen / (6 * (peak - start))
                    : (end - start) / 2 * (x[i] - (start + peak + end) / 3) + left * left * left / (6 * (end - peak));
            }
        }

        Triangular.SolveRows(bends, lower);
        return bends;
    }
}
