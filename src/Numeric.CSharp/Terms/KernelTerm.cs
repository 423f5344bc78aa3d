using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Processes.Search;

namespace Wick.Numeric.Terms;

/// <summary>
/// A Gaussian process beside other terms, as its mean given what it is at some points. If those are all the different
/// inputs, that is the whole process. A further row also has the variance that they leave.
/// </summary>
internal abstract class KernelTerm : CurveTerm
{
    /// <summary>Leaving out less than this share of the prior's variance hardly changes a figure.</summary>
    private const double Negligible = 1e-4;

    /// <summary>The name of each of the kernel's hyperparameters, with a number if others share it.</summary>
    private readonly string[] labels;

    /// <param name="data">The training rows.</param>
    /// <param name="kernel">The kernel, whose values are learned unless it has them.</param>
    /// <param name="units">The scale of the linear predictor.</param>
    /// <param name="guess">The linear predictor in a row, as its own observation suggests.</param>
    protected KernelTerm(CurveRows data, Kernel kernel, LatentUnits units, Func<int, double> guess)
        : base(data, units)
    {
        Points = CurveRows.Points(Rows, data.Active);
        Given = kernel.ForInputs(Points);
        Free = new KernelUnknowns(Given, Points, () => Unit, k => guess(data.Active[k]));
        string[] names = [.. Given.Hyperparameters.Select(entry => entry.Name)];
        labels = [.. names.Select(
            (name, h) => names.Count(name) > 1 ? $"{name}{names.AsSpan(0, h).Count(name) + 1}" : name)];
        Unknowns = [.. labels.Where((_, h) => Given.Hyperparameters[h].Value is null)
            .Zip(Free.Unknowns, (label, unknown) => unknown with { Name = $"{label}({Name})" })];
    }

    public override Unknown[] Unknowns { get; }

    /// <summary>The inputs of the rows that it enters.</summary>
    protected Block<double> Points { get; }

    protected Kernel Given { get; }

    protected KernelUnknowns Free { get; }

    /// <summary>The number of points at which it is held.</summary>
    protected abstract int Held { get; }

    /// <summary>Whether a trial costs the same at any lengthscale, so that all are worth scanning.</summary>
    protected virtual bool IsChain => false;

    public override IEnumerable<(string Name, double Value)> Figures(double[] values, Prediction[] effects) =>
        Free.At(values).Hyperparameters.Select((entry, h) => (labels[h], entry.Value!.Value)).Append(("points", Held));

    public override IEnumerable<double[]> Starts(Func<double[], double> evidence) => Search().Scan(evidence);

    public override IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best) =>
        Search() is { IsRugged: true } search ? search.Alternatives(best) : [];

    public override IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) =>
        Unknowns.Zip(values).Where(pair => pair.First.IsAtEdge(pair.Second)).Select(pair => FormattableString.Invariant(
            $"The evidence has no maximum in {pair.First.Name}: the search stopped at {pair.Second:G3}."));

    public override string? Shortfall(double[] values, Linear training)
    {
        double whole = Free.At(values).Diagonal(Points)
            .Zip(Data.Active, (variance, row) => variance * Math.Pow(CurveRows.Multiplier(Rows, row), 2)).Sum();
        return Vectors.Sum(training.OwnVariance) / whole is > Negligible and var share
            ? FormattableString.Invariant($"The {Held} inducing points of {Name} leave out {100 * share:0.##}% of its ")
                + "prior's variance, which the error estimate does not cover. Its argument inducing gives it more."
            : null;
    }

    private KernelStarts Search() =>
        new(Free, [.. Unknowns.Select(unknown => unknown.Start)], noise: -1, Points.Rows, IsChain);
}
