using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Terms;

/// <summary>
/// Finds how much wider the default priors must be to leave the coefficients to the data. Those that are pulled are
/// widened until they settle. One that only grows with its prior is held by nothing else, and keeps the prior that it
/// had.
/// </summary>
internal sealed class Widening(
    SumModel model, ColumnsTerm columns, Learned learned, InferenceOptions options, CancellationToken cancellationToken)
{
    /// <summary>A prior pulls if it moves a mean by this many sds, or gives this share of the precision.</summary>
    private const double MostPull = 0.1;
    private const double MostShare = 0.03;

    /// <summary>
    /// Priors are tried this many times as wide, up to 1e8, where columns that lm calls collinear begin.
    /// </summary>
    private const double Step = 100;
    private const int MostSteps = 4;

    /// <summary>
    /// Where only a direction is known, the posterior is half of the prior, with a mean of 1.3 of its sds.
    /// </summary>
    private const double OneSided = 0.5;

    private readonly double share = MostShare / TailOfScale(model, columns);

    /// <summary>The factor on each coefficient's present prior sd; null if none needs one.</summary>
    public double[]? Find()
    {
        double[] none = [.. columns.Priors.Select(_ => 1.0)];
        if (Standardized(none) is not { } first || !first.Any(IsPulled))
        {
            return null;
        }

        HashSet<int> held = [.. CoefficientNotes.SeparatingAlone(columns, model.Training.Factors)];
        double[] factors = [.. none];
        var last = first;
        for (int steps = 0; Pulled(last).Except(held).ToArray() is [_, ..] pulled;)
        {
            Array.ForEach(pulled, j => factors[j] *= Step);
            var next = steps++ < MostSteps ? Standardized(factors) : null;
            int[] stuck = Array.FindAll(pulled, j => next is null || (IsOneSided(last[j]) && IsOneSided(next[j])));
            held.UnionWith(stuck);
            (factors, last, steps) = stuck is [] ? (factors, next!, steps) : ([.. none], first, 0);
        }

        // Only as wide as leaves a third of what counts as a pull, since the evidence pays for the rest.
        double[] needed = [.. factors.Select((factor, j) => factor == 1 ? 1 : Math.Max(1, factor * Math.Sqrt(
            3 * Math.Max(last[j].Variance / share, Math.Abs(last[j].Mean) * Math.Sqrt(last[j].Variance) / MostPull)
            + last[j].Mean * last[j].Mean / 4)))];
        return needed.Any(factor => factor > 1) ? needed : null;
    }

    /// <summary>
    /// With few rows to spare, a learned noise may be far larger than its best value, as in Student's t.
    /// </summary>
    private static double TailOfScale(SumModel model, ColumnsTerm columns) =>
        model.Training.Likelihood.ScaleIndex < 0 ? 1
        : 1 + 80 / Math.Pow(Math.Max(1, model.Training.Counts.Sum() - columns.Priors.Length), 2);

    private bool IsOneSided((double Mean, double Variance) z) =>
        z.Variance > share && Math.Abs(z.Mean) > OneSided * Math.Sqrt(z.Variance)
        && columns.Units.Observation?.Type is ObservationType.Label or ObservationType.Count or ObservationType.Level;

    private IEnumerable<int> Pulled((double Mean, double Variance)[] weights) =>
        Enumerable.Range(0, weights.Length).Where(j => IsPulled(weights[j]));

    private bool IsPulled((double Mean, double Variance) z) =>
        z.Variance > share || Math.Abs(z.Mean) * Math.Sqrt(z.Variance) > MostPull;

    /// <summary>q of each coefficient over its prior sd, with those sds times some factors; null if EP fails.</summary>
    private (double Mean, double Variance)[]? Standardized(double[] factors)
    {
        try
        {
            SumModel wider = factors.All(factor => factor == 1) ? model : model.With(columns.Widened(factors));
            LatentPrior prior = wider.PriorAt(learned.Values, cancellationToken);
            FixedPoint point = ExpectationPropagation.Solve(
                wider.ProblemOf(prior, learned.Values),
                new InferenceOptions { Tolerance = 1e-3, MaxSweeps = Math.Min(options.MaxSweeps, Evidence.HardSweeps) },
                learned.Sites ?? wider.FirstSites.Sites, cancellationToken);
            return !point.Converged || !double.IsFinite(point.LogZ) ? null :
            [
                .. SumModel.StandardizedCoefficients(prior).Select(batch => point.Posterior.Extend(batch.Points))
                    .SelectMany(found => found.Offset.Zip(found.Variance)),
            ];
        }
        catch (WickException)
        {
            // So wide a prior may be beyond a factor, or beyond double precision.
            return null;
        }
    }
}
