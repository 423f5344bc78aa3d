using Wick.Numeric.Dense;
using Wick.Numeric.Integration;
using Wick.Numeric.Learning;

namespace Wick.Numeric.Fitting;

/// <summary>
/// A model's unknowns with their priors, in the search's coordinates, and the mode of their posterior.
/// </summary>
internal sealed class HyperparameterSpace
{
    /// <summary>
    /// The step of the Hessian's differences: wide beside the gradient's noise, narrow beside its bends.
    /// </summary>
    private const double Step = 0.03;

    /// <summary>The curvature that even a plateau is taken to have, which is a width of 5.</summary>
    private const double LeastCurvature = 0.04;

    /// <summary>An sd that vanished climbs from this share of its start.</summary>
    private const double VanishedShare = 0.2;

    private readonly LatentModel model;
    private readonly bool hasUsualCorrelations;
    private readonly double[] best;

    /// <summary>
    /// The unknowns that are integrated over, the narrowest first. The others keep their best values.
    /// </summary>
    private int[] free;

    /// <exception cref="WickException">A prior is no law, or names no hyperparameter.</exception>
    public HyperparameterSpace(LatentModel model, Learned learned, IReadOnlyDictionary<string, string>? priors)
    {
        (this.model, best, Laws) = (model, learned.Values, LawsOf(model.Unknowns, priors));
        hasUsualCorrelations = priors?.Keys.Any(name => name.Trim() == "cor") != true;
        free = [.. Enumerable.Range(0, best.Length).Where(k => k != learned.Held)];
    }

    public Law[] Laws { get; }

    public IReadOnlyList<int> Free => free;

    /// <summary>Each unknown's name. Those that share one are numbered, as in lengthscale[2].</summary>
    public static string[] NamesOf(IReadOnlyList<Unknown> unknowns) => [.. unknowns.Select((unknown, k) =>
        unknowns.Count(other => other.Name == unknown.Name) == 1
            ? unknown.Name
            : $"{unknown.Name}[{unknowns.Take(k + 1).Count(other => other.Name == unknown.Name)}]")];

    /// <summary>A prior is given for one name, or for all of a kind, such as sd.</summary>
    /// <exception cref="WickException">A prior is no law, or names no hyperparameter.</exception>
    public static Law[] LawsOf(IReadOnlyList<Unknown> unknowns, IReadOnlyDictionary<string, string>? priors)
    {
        priors ??= new Dictionary<string, string>();
        static string Key(string name) => name.Replace(" ", "", StringComparison.Ordinal);
        string[] names = NamesOf(unknowns);
        string?[] Keys(int k) =>
        [
            unknowns[k].IsReportedAsIs ? Key(names[k]) : null,
            unknowns[k].IsReportedAsIs || unknowns[k].LkjOffset is not null ? names[k].Split('(', '[')[0] : null,
        ];
        string[] known = [.. names.SelectMany((_, k) => Keys(k)).OfType<string>().Distinct()];
        if (priors.Keys.FirstOrDefault(name => !known.Contains(Key(name))) is { } stray)
        {
            throw new WickException($"`Prior` names '{stray}', but " + (known is []
                ? "nothing that takes a prior is learned."
                : $"the names that take a prior are {string.Join(", ", known)}."));
        }

        return [.. unknowns.Select((unknown, k) =>
            Keys(k).SelectMany(key => priors.Where(prior => Key(prior.Key) == key)).FirstOrDefault().Value is { } text
                ? Law.Parse(text, unknown)
                : Law.DefaultFor(unknown))];
    }

    public double[] Values(double[] point)
    {
        double[] values = [.. best];
        for (int j = 0; j < free.Length; j++)
        {
            values[free[j]] = model.Unknowns[free[j]].Value(point[j]);
        }

        return values;
    }

    public double[] PointOf(double[] coordinates) => Array.ConvertAll(free, k => coordinates[k]);

    /// <summary>With the Jacobian. It is −∞ beyond the range that is searched.</summary>
    public double LogPrior(double[] point) => free.Select((k, j) =>
        point[j] < model.Unknowns[k].Bounds.Lowest || point[j] > model.Unknowns[k].Bounds.Highest
            ? double.NegativeInfinity
            : LogPrior(k, point[j])).Sum() is var each && double.IsFinite(each) && hasUsualCorrelations
        ? each + model.LogPriorOfCorrelations(Values(point))
        : each;

    /// <summary>
    /// A positive value counts as it is near zero, where its log would stretch a region in which nothing changes, and
    /// by its log beyond the typical value.
    /// </summary>
    public double[][] Features(Cloud cloud)
    {
        double[] typical = Values(
            [.. free.Select((_, j) => cloud.Quantiles(Array.ConvertAll(cloud.Points, point => point[j]), 0.5)[0])]);
        double Feature(int k, double value) => model.Unknowns[k] is { Lower: >= 0, Upper: double.PositiveInfinity } own
            ? Math.Asinh(2 * (value - own.Lower) / (typical[k] - own.Lower))
            : value;
        return [.. cloud.Points.Select(Values).Select(values => Array.ConvertAll(free, k => Feature(k, values[k])))];
    }

    /// <summary>
    /// Climbs EP's evidence plus the log prior, and takes the Hessian there; null if EP fails. At a maximum of the
    /// corrected evidence the slope of log R is minus that of EP's, which is added as a plane.
    /// </summary>
    public Frame? FindMode(Evidence evidence, bool isCorrected)
    {
        double[] from = evidence.Inside(evidence.Coordinates(
            [.. model.Unknowns.Select((own, k) => best[k] == own.Lower ? VanishedShare * own.Start : best[k])]));
        foreach (int k in Enumerable.Range(0, from.Length).Except(free))
        {
            evidence.Lowest[k] = evidence.Highest[k] = from[k];
        }

        bool isStationary = isCorrected && !model.Unknowns.Where((own, k) => best[k] == own.Lower).Any();
        double[] plane = (isStationary ? evidence.GradientAt(from) : null) ?? new double[from.Length];
        double Extra(int k, double z) => free.Contains(k) ? LogPrior(k, z) - plane[k] * (z - from[k]) : 0;
        if (evidence.TryClimb(from, Extra) is not { Coordinates: var mode }
            || evidence.GradientAt(mode) is not { } slope)
        {
            return null;
        }

        var hessian = Block<double>.Create(mode.Length, mode.Length);
        foreach (int k in free)
        {
            double step = mode[k] + Step < evidence.Highest[k] ? Step : -Step;
            double[] moved = evidence.GradientAt([.. mode.Select((z, j) => j == k ? z + step : z)]) ?? slope;
            for (int j = 0; j < mode.Length; j++)
            {
                double bend = (slope[j] - moved[j]) / step / 2;
                hessian[j, k] += double.IsFinite(bend) ? bend : 0;
                hessian[k, j] += double.IsFinite(bend) ? bend : 0;
            }

            hessian[k, k] -= (Extra(k, mode[k] + Step) - 2 * Extra(k, mode[k]) + Extra(k, mode[k] - Step))
                / (Step * Step);
        }

        // The axis of a wide coordinate then carries the narrow ones along, and theirs leave it alone.
        free = [.. free.OrderByDescending(k => hessian[k, k])];
        return Frame.Of(PointOf(mode), hessian.SelectRows(free).Transposed.Clone().SelectRows(free), LeastCurvature);
    }

    private double LogPrior(int k, double z) => model.Unknowns[k].Value(z) is var value
        ? Laws[k].LogDensity(value) + Math.Log(Math.Abs(model.Unknowns[k].Stretch(value)))
        : 0;
}
