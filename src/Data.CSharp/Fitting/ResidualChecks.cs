using Wick.Data.Columns;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Inference;

namespace Wick.Data.Fitting;

/// <summary>Warnings that a regression's factor does not suit its rows, as each is predicted from the others.</summary>
internal static class ResidualChecks
{
    /// <summary>Evenly spaced rows, which show any fault that matters, and bound the cost.</summary>
    private const int MostChecked = 1000;

    /// <summary>With fewer rows the statistics are far from normal.</summary>
    private const int FewestRows = 20;

    /// <summary>Chance takes a statistic this many standard errors too high in under 1% of tables.</summary>
    private const double StandardErrors = 3;

    /// <summary>A row is of great influence if it moves its own linear predictor by more sds than this.</summary>
    private const double GreatShift = 1;

    /// <summary>And if, were the model right, only this share of tables would have a y as far out.</summary>
    private const double Rare = 0.01;

    /// <summary>A tail's probability is known to about this.</summary>
    private const double Resolved = 1e-6;

    private const int MostSuspects = 20;

    public static IEnumerable<string> Of(Model model, Fit fit)
    {
        if (fit.Data.Targets is null || fit.Data.Count < FewestRows || !fit.Result.Converged
            || fit.Setup.Design.Second is not null)
        {
            return [];
        }

        // The best solution's cavities are at hand, where a mixture's may have to be solved again.
        Solution best = fit.Latent.Best.Solution;
        LeftOutPoint PointAt(int i) =>
            best.Point.Cavity(i, 1 / Math.Max(1, fit.Data.Selection.WeightOf(i))) is var (mean, variance)
                ? new(0, new LeftOut(mean, variance, 0), null)
                : default;
        LeftOutPoint[] points = [.. Enumerable.Range(0, fit.Data.Count).Select(PointAt)];
        return [.. OfCounts(fit, points), .. OfInfluence(model, fit, points)];
    }

    private static IEnumerable<string> OfCounts(Fit fit, LeftOutPoint[] points)
    {
        if (!fit.Responder.IsWhole || fit.Responder.Levels is { Count: <= 2 } || fit.Target.Factor is null
            || fit.Data.Likelihood.Observe(fit.Data.Selection.Rows[0])?.Type != ObservationType.Count)
        {
            yield break;
        }

        int[] used = [.. Enumerable.Range(0, points.Length).Where(
            i => i % ((points.Length - 1) / MostChecked + 1) == 0
                && double.IsFinite(points[i].Latent!.Value.Variance))];
        double[] residuals = QuantileResiduals.Of(fit, used, points, fit.Options.Seed, CancellationToken.None);
        (used, residuals) = (
            [.. used.Where((_, k) => !double.IsNaN(residuals[k]))], Array.FindAll(residuals, double.IsFinite));
        if (used.Length < FewestRows)
        {
            yield break;
        }

        double Sum(Func<int, double> term) => used.Select((i, k) => fit.Data.Selection.WeightOf(i) * term(k)).Sum();
        double total = Sum(_ => 1), spread = Sum(k => residuals[k] * residuals[k]) / total;

        // A row's copies share one random score, so they count as one in its variance. A square's variance is 2.
        double error = Math.Sqrt(2 * Sum(k => Math.Max(1, fit.Data.Selection.WeightOf(used[k])))) / total;
        string name = fit.Target.Name;
        if (spread > 1 + StandardErrors * error)
        {
            yield return FormattableString.Invariant(
                $"The counts show overdispersion: their residuals have a variance of {spread:F2}, ")
                + "where 1 is expected, so the intervals are too narrow. Try " + name switch
                {
                    "poisson" => "`Factor = negative-binomial`.",
                    "zero-inflated-poisson" or "hurdle-poisson" => "`Factor = zero-inflated-negative-binomial`.",
                    "binomial" => "`Factor = beta-binomial`.",
                    _ => "a random effect with a level for each row.",
                };
        }

        double[] zero = Array.ConvertAll(used, i => Math.Exp(fit.Responder.LogPredictive(
            new() { Row = fit.Data.Selection.Rows[i], Latent = points[i].Latent!.Value.ToPrediction() }, 0)));
        double seen = Sum(k => fit.Data.Targets![used[k]] == 0 ? 1 : 0), expected = Sum(k => zero[k]);

        // The one allows for the skew of a small count.
        if (seen > expected + 1 + StandardErrors * Math.Sqrt(Sum(k => zero[k] * (1 - zero[k]))))
        {
            yield return $"There are excess zeros: {Prose.Percent(seen / total)} of the counts, where the model "
                + $"expects {Prose.Percent(expected / total)}. Try " + name switch
                {
                    "poisson" => "`Factor = negative-binomial`, or `Factor = zero-inflated-poisson`.",
                    "negative-binomial" => "`Factor = zero-inflated-negative-binomial`.",
                    "binomial" => "`Factor = beta-binomial`.",
                    _ => "a factor with a probability of zero of its own.",
                };
        }
    }

    private static IEnumerable<string> OfInfluence(Model model, Fit fit, LeftOutPoint[] points)
    {
        InferenceResult best = fit.Latent.Best.Solution.Result;
        double Shift(int i) => Math.Abs(best.MeanEP[i] - points[i].Latent!.Value.Mean) / Math.Sqrt(best.VarianceEP[i]);
        double tail = Math.Max(Rare / 2 / points.Length, Resolved);
        int[] found = [.. Enumerable.Range(0, points.Length).Where(i => Shift(i) > GreatShift)
            .OrderByDescending(Shift).Take(MostSuspects)
            .Where(i => QuantileResiduals.Span(fit, i, points[i]) is var (below, atMost)
                && Math.Min(atMost, 1 - below) < tail)];
        if (found.Length > 0)
        {
            var places = found.Select(i => model.Roles.Table.Place(fit.Data.Selection.Rows[i]));
            yield return "Of great influence, and far from what the other rows predict: "
                + $"{Prose.List(places, most: 5)}. Check the data" + fit.Target.Name switch
                {
                    DefaultFactor.Gaussian => ", or try `Factor = student-t`.",
                    "poisson" => ", or try `Factor = negative-binomial`.",
                    "binomial" => ", or try `Factor = beta-binomial`.",
                    _ => ".",
                };
        }
    }
}
