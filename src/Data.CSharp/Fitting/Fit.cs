using Wick.Data.Targets;
using Wick.Data.Terms;
using Wick.Data.Rows;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Processes;
using Wick.Numeric.Terms;

namespace Wick.Data.Fitting;

/// <summary>A fitted setup of any terms, in the names of its table. It is immutable, and safe to share.</summary>
internal sealed class Fit
{
    private readonly Lazy<LeftOutPoint[]> leftOut;
    private readonly MulticlassFit? classes;

    /// <summary>Learns what has no value, then runs and corrects EP.</summary>
    /// <param name="setup">The model.</param>
    /// <param name="training">The setup's own, with the way to learn.</param>
    /// <param name="options">The options.</param>
    /// <param name="token">Stops the work.</param>
    public Fit(Setup setup, Training training, InferenceOptions options, CancellationToken token)
    {
        (Setup, Options, Latent) = (setup, options, new LatentFit(setup.Terms, training, options, token));
        classes = training.Classes is null ? null : new MulticlassFit(Latent);
        Target = Latent.Parameters is { Count: > 0 } learned ? Data.Target.With(learned) : Data.Target;
        Responder = new Responder(Data.Likelihood with { Model = Target }, Data.Selection.Rows[0]);
        leftOut = new(FindLeftOut);
        if (setup.Terms[0] is ColumnsTerm columns)
        {
            _ = Latent.RequirePosterior();
            (Coefficients, Priors) = ([.. columns.Names.Select(Maker(0).Invoke)], columns.Priors.AsReadOnly());
        }

        Groups = [.. setup.Design.Terms.SelectMany(
            (term, t) => term.Report(setup.Source, setup.Terms[t], Latent.ValuesOf(t), Maker(t)))];
    }

    public Setup Setup { get; }

    public InferenceOptions Options { get; }

    public LatentFit Latent { get; }

    public TrainingData Data => Setup.Data;

    public InferenceResult Result => Latent.Result;

    /// <summary>The model of the target, with the values that were learned.</summary>
    public TargetModel Target { get; }

    /// <summary>The factor's values that all rows share, given or learned.</summary>
    public IReadOnlyDictionary<string, double> Parameters =>
        Target.SharedValues(Data.Coding.Schema.Gives).ToDictionary().AsReadOnly();

    /// <summary>What predicts the target at the training rows.</summary>
    public Responder Responder { get; }

    public IReadOnlyList<Coefficient> Coefficients { get; } = [];

    public IReadOnlyList<CoefficientPrior> Priors { get; } = [];

    public IReadOnlyList<GroupEffects> Groups { get; }

    /// <summary>The functions among a formula's terms.</summary>
    public IEnumerable<Smooth> Smooths => Setup.Design.Terms.Select((code, t) => (code as CurveCode)?.Describe(
        Setup.Source, (CurveTerm)Setup.Terms[t], Latent.ValuesOf(t), Maker(t), Latent.Effects[t])).OfType<Smooth>();

    /// <summary>If the only term is a process, its prior at the best values.</summary>
    public ProcessPrior? Process => Latent.Best.Prior as ProcessPrior;

    /// <summary>The constant prior mean of a process, if one was given or learned.</summary>
    public double? PriorMean => Setup.Design.Terms is [KernelCode { LearnsMean: true }] || Setup.Design.Constant is not null
        ? (Setup.Design.Constant ?? 0) + Process!.Constant
        : null;

    /// <summary>Each training point as the others predict it.</summary>
    public LeftOutPoint[] LeftOut => leftOut.Value;

    /// <summary>The training point that a variable of the result belongs to.</summary>
    public int PointOf(int variable) => Setup.Repeats?[variable / (Target.Code.Levels!.Count - 1)] ?? variable;

    /// <summary>Scores the training points, each as predicted from the others.</summary>
    public Scores LeaveOneOut() => Scores.Of(
        Responder, Data.Targets, Data.Selection.Weights, Array.ConvertAll(LeftOut, point => point.LogPredictive),
        i => (Responder.Levels is null || Data.Classes is not null
                ? null
                : LeftOut[i].Describe(Responder, Data.Selection.Rows[i]))
            ?? new RowPrediction { Latent = LeftOut[i].Latent?.ToPrediction() })!;

    /// <summary>Predicts some rows, given the row of its table that each stands for.</summary>
    public RowPrediction[] Predict(FeatureRows rows, int[] places, Responder responder, CancellationToken token) =>
        classes is not null
            ? [.. classes.Predict(Setup.RowsOf(rows).Terms[0].Numbers, token).Zip(places, responder.Describe)]
            : responder.Describe(Latent.Predict(Setup.RowsOf(rows), token), places, token);

    public Forecast Predict(NewData data, Action<string> warn, CancellationToken token) => data.Conclude(
        Target,
        responder => Predict(
            FeatureRows.Of(data.Features, data.Roles, data.Selection, warn), data.Selection.Rows, responder, token),
        warn);

    /// <summary>Predicts a table, which is read as a description says. The forecast holds the warnings.</summary>
    public Forecast Predict(Table table, ModelDescription reading, CancellationToken token) =>
        Forecast.Of(table, warn => Predict(new NewData(table, reading, Data.Coding, Data.Target, warn), warn, token));

    private Coefficient.Maker Maker(int term) => (name, k) => new Coefficient(name, Latent.Effects[term][k]);

    private LeftOutPoint[] FindLeftOut() => classes is null
        ? [.. Latent.LeaveOneOut().Select(point => new LeftOutPoint(point.LogPredictive, point, null))]
        : [.. classes.LeaveOneOut()
            .Where((_, k) => k == 0 || Setup.Repeats![k] != Setup.Repeats[k - 1])
            .Select((own, i) => new LeftOutPoint(own.LogProbabilities[(int)Data.Targets![i]], null, own))];
}
