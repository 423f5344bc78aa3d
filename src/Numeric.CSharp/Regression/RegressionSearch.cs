using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Regression;

/// <summary>
/// A regression as the learner sees it. Its unknowns are the sds that are not given, and the factors'.
/// </summary>
internal sealed class RegressionSearch : Learnable
{
    /// <summary>A random effect starts by moving the linear predictor this many units.</summary>
    private const double StartingUnits = 0.7;

    /// <summary>An sd is compared with zero only if it has fallen below this share of its start.</summary>
    private const double Small = 0.5;

    /// <summary>An sd is zero if that loses less evidence than this, which is what a climb can resolve.</summary>
    private const double NoLoss = 2e-3;

    /// <summary>From this many rows on, what the last trial left is worth collecting before the next.</summary>
    private const int ManyRows = 100_000;

    private readonly RegressionDesign design;
    private readonly Likelihood likelihood;
    private readonly double[]? powers;

    /// <summary>The random effects whose sds are learned.</summary>
    private readonly int[] learned;

    public RegressionSearch(RegressionDesign design, Likelihood likelihood, double[]? powers)
    {
        (this.design, this.likelihood, this.powers) = (design, likelihood, powers);
        RandomEffect[] effects = design.Predictors.Effects;
        learned = [.. Enumerable.Range(0, effects.Length).Where(g => effects[g].Sd is null)];
        Unknowns =
        [
            .. learned.Select(g => new Unknown(effects[g].Name, StartingUnits * design.Unit / SizeOf(effects[g]))),
            .. likelihood.Unknowns,
        ];
    }

    public override IReadOnlyList<Unknown> Unknowns { get; }

    /// <summary>
    /// Each row as if it were alone, and a unit from its prior mean. From the weak prior itself, EP would take many
    /// sweeps to narrow, and the tilts of so wide a cavity are slow.
    /// </summary>
    public override WarmStart FirstSites
    {
        get
        {
            Factor[] factors = likelihood.At(FactorValues(Start));
            var (scale, sites) = (new LatentScale(0, design.Unit), new Sites(factors.Length));
            Workers.ForRanges(sites.Count, Iterate.SitesInTask, Iterate.TiltOperations * sites.Count, (from, to) =>
            {
                for (int i = from; i < to; i++)
                {
                    var (offset, variance) = scale.Tilt(factors[i], design.Origin[i]);
                    if (variance > 0 && 1 / variance - 1 / (design.Unit * design.Unit) is > 0 and var precision)
                    {
                        double power = powers?[i] ?? 1;
                        (sites.Precision[i], sites.Shift[i]) = (power * precision, power * offset / variance);
                    }
                }
            });
            return new WarmStart(sites, design.Origin);
        }
    }

    /// <summary>The unknown sds that the search has found to be zero.</summary>
    public List<int> Vanished { get; } = [];

    public double[] Sds(double[] values) => [.. design.Predictors.Effects.Select((effect, g) =>
        effect.Sd ?? (Array.IndexOf(learned, g) is var k && Vanished.Contains(k) ? 0 : values[k]))];

    public double[] FactorValues(double[] values) => values[learned.Length..];

    public SiteProblem ProblemAt(double[] values)
    {
        if (design.Predictors.Count >= ManyRows)
        {
            GC.Collect();
        }

        return new(design.Part(Sds(values)), likelihood.At(FactorValues(values)), powers);
    }

    public override Trial At(double[] values, CancellationToken cancellationToken)
    {
        SiteProblem problem = ProblemAt(values);
        IEnumerable<double> Sums(FixedPoint point, Func<double, double, double, double> term) => learned.Select(
            (g, k) => design.LevelsOf(point.Posterior, g).Sum(z => term(z.Mean, z.Variance, values[k])));

        // In the log of an sd the slope is Σ (E z² − 1), and the information about 2 Σ (1 − var z)². Noise is alike.
        return new Trial(problem, point =>
        [
            .. Sums(point, (mean, variance, sd) => (mean * mean + (variance - 1)) / sd),
            .. likelihood.Gradient(problem, point),
        ])
        {
            Information = likelihood is not ({ Unknowns: [] } or { Unknowns: [_], ScaleIndex: 0 }) ? null : point =>
            [
                .. Sums(point, (_, variance, sd) => 2 * Math.Pow((1 - variance) / sd, 2)),
                .. FactorValues(values).Select(scale => 2 * Enumerable.Range(0, point.Size)
                    .Sum(i => problem.Power(i) - 1 + Math.Pow(point.Posterior.State.Retained(i), 2)) / (scale * scale)),
            ],
        };
    }

    /// <summary>
    /// A climb in logs only approaches zero, so each small sd is tried there, and stays if it loses nothing.
    /// </summary>
    public override string? Explain(double[] values, Func<double[], double> gain)
    {
        List<string?> notes = [];
        for (int k = 0; k < learned.Length; k++)
        {
            Unknown sd = Unknowns[k];
            double[] without = [.. values];
            without[k] = sd.Value(sd.Bounds.Lowest);
            if (values[k] < Small * sd.Start && gain(without) > -NoLoss)
            {
                Vanished.Add(k);
                notes.Add($"The sd of {sd.Name} is zero: " + (OffCentreSlope(learned[k]) is { } slope
                    ? $"the slope {slope} stands in for it, since its column is far from 0. Centre that column."
                    : "its levels differ no more than chance would make them, so the fit is that of the model "
                        + "without it."));
            }
            else if (sd.IsAtEdge(values[k]))
            {
                notes.Add(FormattableString.Invariant(
                    $"The evidence has no maximum in the sd of {sd.Name}: the search stopped at {values[k]:G3}."));
            }
        }

        notes.Add(likelihood.Explain(FactorValues(values)));
        return string.Join(' ', notes.OfType<string>()) is { Length: > 0 } note ? note : null;
    }

    /// <summary>The name of a random slope in an intercept's group whose column is nearly a constant.</summary>
    private string? OffCentreSlope(int intercept)
    {
        const double NearlyConstant = 0.95;
        RandomEffect own = design.Predictors.Effects[intercept];
        return Array.Find(design.Predictors.Effects, other => own.Slopes is null && other.Slopes is { } slopes
            && other.Levels.SequenceEqual(own.Levels) && Math.Abs(slopes.Average()) > NearlyConstant * SizeOf(other))
            ?.Name;
    }

    /// <summary>The root mean square of what an effect is multiplied by.</summary>
    private static double SizeOf(RandomEffect effect) =>
        effect.Slopes is double[] slopes && Vectors.Dot(slopes, slopes) is > 0 and var squares
            ? Math.Sqrt(squares / slopes.Length)
            : 1;
}
