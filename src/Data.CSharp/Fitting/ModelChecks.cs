using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Fitting;

/// <summary>Warnings that a model suits its data badly, which no error estimate of the approximation shows.</summary>
internal static class ModelChecks
{
    /// <summary>
    /// Beside a feature this many times as wide, another has a four-hundredth of the squared distance.
    /// </summary>
    private const double WideRatio = 20;

    /// <summary>With fewer points, a constant that was fitted to them beats most models.</summary>
    private const int FewestPoints = 10;

    /// <summary>The points that a constant guess is compared on.</summary>
    private const int MostCompared = 5000;

    /// <summary>A loss a point that is too small to warn of.</summary>
    private const double Slight = 0.01;

    /// <summary>The warnings that a fit earns.</summary>
    public static IEnumerable<string> Of(Model model, Fit fit)
    {
        try
        {
            return fit is { Process.Kernel: { } kernel, Latent.HasPosterior: true }
                && WorseThanConstant(fit) is { } poor
                ? [$"{poor} {Advice(fit.Data, model.Description, kernel)}"]
                : fit.Process is null ? ResidualChecks.Of(model, fit)
                : [];
        }
        catch (WickException)
        {
            // A factor that cannot be evaluated under a constant guess must not cost the user the fit.
            return [];
        }
    }

    /// <summary>A warning if features of very different spreads share a lengthscale.</summary>
    public static string? Scales(TrainingData data, ModelDescription description, Kernel kernel)
    {
        if (description.Standardize)
        {
            return null;
        }

        CodedFeature[] byInput =
            [.. data.Features.SelectMany(feature => Enumerable.Repeat(feature, feature.Code.Width))];
        static bool SharesLengthscale(Kernel leaf) => leaf is { Kind: not ("periodic" or "constant"), IsArd: false };
        foreach (Kernel leaf in kernel.Leaves.Where(SharesLengthscale))
        {
            (string Name, double Spread)[] spreads = [.. (leaf.Columns?.Select(k => byInput[k]) ?? byInput).Distinct()
                .Where(feature => !feature.Code.IsConstant)
                .Select(feature => (SafeText.Shortened(feature.Code.Name), Spread: SpreadOf(feature)))
                .OrderBy(entry => entry.Spread)];
            if (spreads is [var least, .., var most] && most.Spread > WideRatio * least.Spread)
            {
                return FormattableString.Invariant(
                    $"The features' scales differ widely: {most.Name} has a standard deviation of {most.Spread:G3}, ")
                    + FormattableString.Invariant($"and {least.Name} of {least.Spread:G3}. ")
                    + "They share a lengthscale, so the narrow ones hardly count. Add `Standardize`, or `Ard`.";
            }
        }

        return null;
    }

    /// <summary>
    /// A warning, without advice, if leave-one-out does worse than a guess that ignores the features.
    /// </summary>
    private static string? WorseThanConstant(Fit fit)
    {
        var (data, target, points) = (fit.Data, fit.Target, fit.LeftOut);

        // An improper cavity says nothing of the model.
        int[] used = [.. Enumerable.Range(0, points.Length).Where(
            i => i % (points.Length / MostCompared + 1) == 0
                && points[i].Latent?.Variance is not double.PositiveInfinity)];
        if (data.Targets is not { } y || used.Length < FewestPoints)
        {
            return null;
        }

        double total = used.Sum(data.Selection.WeightOf);
        double Mean(Func<int, double> term) => used.Sum(i => data.Selection.WeightOf(i) * term(i)) / total;
        double loss = -Mean(i => points[i].LogPredictive), constant;
        int fitted = 2;
        if (data.Classes is not null || target.Code.Levels is not null || fit.Responder.Levels is not null)
        {
            var shares = used.GroupBy(i => y[i]).Select(group => group.Sum(data.Selection.WeightOf) / total).ToList();
            (constant, fitted) = (-shares.Sum(share => share * Math.Log(share)), shares.Count - 1);
            if (fitted == 0)
            {
                return null;
            }
        }
        else
        {
            constant = ConstantLoss(data, target, points, used, Mean);
        }

        // The constant has seen the points, which is worth about one nat for each number that it fitted.
        return loss > constant + Slight + fitted / total
            ? "The model is poor: predicting each row from the others has a log loss of "
                + FormattableString.Invariant($"{loss:G4}, and a constant guess has {constant:G4}.")
            : null;
    }

    /// <summary>What would most likely help a Gaussian process that predicts poorly.</summary>
    private static string Advice(TrainingData data, ModelDescription description, Kernel kernel)
    {
        TargetModel target = data.Target;
        string? scale = data.Likelihood.Observe(data.Selection.Rows[0]) is { IsNoise: true } noise ? noise.Scale : null;
        return scale is not null && !target.Learned.Contains(scale) && !data.Coding.Schema.Gives(scale)
                ? $"Learn the noise and the mean with `Learn = {scale},mean`."
            : kernel.Leaves.All(leaf => leaf.Kind == "linear") && !target.LearnsMean
                ? "A linear kernel has no intercept: try `Kernel = \"linear + constant\"`."
            : description.Lengthscale is not null || description.Amplitude is not null
                ? "Leave out `Lengthscale` and `Amplitude`, so that they are learned."
            : target.Factor is not null && !target.LearnsMean ? "Try `Learn = all`, or another `Factor` or `Kernel`."
            : "Try another `Factor` or `Kernel`.";
    }

    // Levels are one unit apart, which is a standard deviation of at most a half.
    private static double SpreadOf(CodedFeature feature) => feature.Code.Kind == ColumnKind.Levels ? 0.5
        : Math.Sqrt(feature.Values.Where(double.IsFinite).Average(x => Math.Pow(x - feature.Code.Means[0], 2)));

    /// <summary>The loss of the same factors under one Gaussian for every x, or of one Gaussian for y itself.</summary>
    private static double ConstantLoss(
        TrainingData data, TargetModel target, LeftOutPoint[] points, int[] used, Func<Func<int, double>, double> mean)
    {
        RowFactors likelihood = data.Likelihood with { Model = target };
        bool isNoise = target.Code.IsNoise;
        double Guess(int i) => isNoise ? data.Targets![i] : points[i].Latent!.Value.Mean;
        double centre = mean(Guess);
        double variance = mean(i => Math.Pow(Guess(i) - centre, 2) + (isNoise ? 0 : points[i].Latent!.Value.Variance));
        if (!(variance > 0))
        {
            return double.PositiveInfinity;
        }

        Prediction constant = new LeftOut(centre, variance, 0).ToPrediction();
        Factor[] factors =
            likelihood.Factors([.. used.Select(i => data.Selection.Rows[i])], k => data.Targets![used[k]]);
        double loss = -mean(i => constant.LogPredictive(factors[Array.BinarySearch(used, i)]));

        // With limits, some y have a mass rather than a density, and the two cannot be compared.
        bool isDensity = isNoise
            && likelihood.Observe(data.Selection.Rows[0]) is { Type: ObservationType.Real, HasResponse: true }
            && !target.Factor!.Kind.Parameters.Any(
                entry => entry.Role is ParameterRole.Lowest or ParameterRole.Highest);
        return isDensity ? Math.Min(loss, Math.Log(Math.Tau * Math.E * variance) / 2) : loss;
    }
}
