using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>The table of <c>--predict</c>. It is read before the fit, so that a fault in it costs no time.</summary>
internal sealed class NewData
{
    private readonly Likelihood likelihood;
    private readonly double[,] inputs;
    private readonly double[]? targets;
    private readonly Factor[]? observed;
    private readonly Factor[]? positive;

    public NewData(DataTable table, TrainingData training)
    {
        likelihood = training.Likelihood;
        Roles = training.Roles.MatchIn(table);
        inputs = training.Scaling.Apply(FeatureScaling.Read(Roles.Features));
        string? absent = training.Roles.Parameters.Keys.Except(Roles.Parameters.Keys).FirstOrDefault();
        if (absent is not null && (Roles.Target is not null || likelihood.Classes is not null))
        {
            throw new WickException(
                $"{table.File.Name} has no column '{absent}', which gives that parameter in the training data.");
        }

        targets = Roles.Target is null ? null : likelihood.Targets(Roles.Target);
        observed = targets is null ? null : likelihood.Factors(Roles, row => targets[row]);
        positive = likelihood.Classes is null ? null : likelihood.Factors(Roles, _ => 1);
    }

    public ColumnRoles Roles { get; }

    public Forecast Predict(GaussianProcessFit fit, CancellationToken token)
    {
        IReadOnlyList<Prediction> points = fit.Predict(inputs, token);
        double[] LogPredictive(Factor[] factors) => [.. points.Zip(factors, (point, factor) => point.LogPredictive(factor))];
        return new Forecast(
            Roles,
            points,
            positive is null ? null : Array.ConvertAll(LogPredictive(positive), Math.Exp),
            observed is null
                ? null
                : Scores.Of(likelihood, targets, LogPredictive(observed), points.Select(point => point.Mean)));
    }
}
