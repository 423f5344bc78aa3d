using System.Text.Json;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>A training point as the others predict it.</summary>
/// <param name="LogPredictive">The log probability, or density, of its y.</param>
/// <param name="Latent">The cavity of its latent value; null for a multinomial model.</param>
/// <param name="Classes">For a multinomial model, its classes.</param>
internal readonly record struct LeftOutPoint(double LogPredictive, LeftOut? Latent, ClassPrediction? Classes)
{
    /// <summary>Null if the cavity is improper.</summary>
    public RowPrediction? Describe(Responder responder, int row) =>
        Classes is not null ? responder.Describe(Classes, row)
        : double.IsFinite(Latent!.Value.Variance) ? responder.Describe(Latent.Value.ToPrediction(), row)
        : null;
}

/// <summary>A fitted process, of one latent function or of one for each class. It is immutable.</summary>
/// <param name="settled">The setup with every learned value, which repeats this fit without the learning.</param>
/// <param name="result">The result.</param>
/// <param name="search">How the values were learned, if any were.</param>
internal abstract class ProcessFit(ProcessSetup settled, InferenceResult result, SearchSummary? search)
    : IFittedModel
{
    /// <summary>The same model with every value set. Its factors are still those from before the learning.</summary>
    public ProcessSetup Settled => settled;

    public InferenceResult Result => result;

    public SearchSummary? Search => search;

    /// <summary>The training point that a variable of the result belongs to.</summary>
    public virtual int PointOf(int variable) => variable;

    public abstract IReadOnlyList<double> GradientInLogs();

    public abstract LeftOutPoint[] LeaveOneOut(CancellationToken token);

    /// <summary>Predicts some inputs, given the row of its table that each stands for.</summary>
    public abstract RowPrediction[] Predict(double[,] inputs, int[] rows, Responder responder, CancellationToken token);

    public Forecast Predict(NewData data, Action<string> warn, CancellationToken token) => data.Conclude(
        settled.Target,
        responder => Predict(CodedFeature.Inputs(data.Features), data.Selection.Rows, responder, token),
        warn);

    public void WriteModel(Utf8JsonWriter json, TableCoding coding)
    {
        json.WriteExpression("kernel", settled.Kernel.ToString(coding.FeatureOfEachInput()));
        json.WriteReal("priorMean", settled.PriorMean ?? 0);
        if (settled.Inducing is { } count)
        {
            json.WriteNumber("inducing", Math.Min(count, settled.Inputs.GetLength(0)));
        }
    }

    public sealed class OfFunction(ProcessSetup setup, GaussianProcessFit fit) : ProcessFit(
        setup with
        {
            Target = fit.Parameters.Count > 0 ? setup.Target.With(fit.Parameters) : setup.Target,
            Kernel = fit.Kernel,
            PriorMean = setup.Target.LearnsMean ? (setup.PriorMean ?? 0) + fit.LearnedMean : setup.PriorMean,
            Sites = fit.StartingSites,
        },
        fit.Result,
        fit.Search)
    {
        public override IReadOnlyList<double> GradientInLogs() => fit.GradientInLogs();

        public override LeftOutPoint[] LeaveOneOut(CancellationToken token) =>
            [.. fit.LeaveOneOut().Select(point => new LeftOutPoint(point.LogPredictive, point, null))];

        public override RowPrediction[] Predict(
            double[,] inputs, int[] rows, Responder responder, CancellationToken token) =>
            responder.Describe(fit.Predict(inputs, token), rows, token);
    }

    /// <summary>A multinomial fit, with the training point that each of its repeated rows stands for.</summary>
    public sealed class OfClasses(ProcessSetup setup, MulticlassFit fit, int[] points)
        : ProcessFit(setup with { Kernel = fit.Kernel, Sites = fit.StartingSites }, fit.Result, fit.Search)
    {
        public override int PointOf(int variable) => points[variable / (Settled.Target.Code.Levels!.Count - 1)];

        public override IReadOnlyList<double> GradientInLogs() => fit.GradientInLogs();

        public override LeftOutPoint[] LeaveOneOut(CancellationToken token) => [.. fit.LeaveOneOut(token)
            .Where((_, k) => k == 0 || points[k] != points[k - 1])
            .Select(
                (classes, i) => new LeftOutPoint(classes.LogProbabilities[(int)Settled.Targets![i]], null, classes))];

        public override RowPrediction[] Predict(
            double[,] inputs, int[] rows, Responder responder, CancellationToken token) =>
            [.. fit.Predict(inputs, token).Zip(rows, responder.Describe)];
    }
}
