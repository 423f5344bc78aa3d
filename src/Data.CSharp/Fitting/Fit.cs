using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Terms;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Processes;
using Wick.Numeric.Terms;

namespace Wick.Data.Fitting;

/// <summary>A fitted setup of any terms, in the names of its table. It is immutable, and safe to share.</summary>
internal sealed class Fit
{
    private readonly Lazy<LeftOutPoint[]> leftOut;
    private readonly TargetMixture targets;
    private readonly Lazy<(Coefficient[] Coefficients, GroupEffects[] Groups)> effects;

    /// <summary>Learns what has no value, then runs and corrects EP.</summary>
    /// <param name="setup">The model.</param>
    /// <param name="training">The setup's own, with the way to learn.</param>
    /// <param name="level">The probability of an interval.</param>
    /// <param name="options">The options.</param>
    /// <param name="token">Stops the work.</param>
    public Fit(Setup setup, Training training, double level, InferenceOptions options, CancellationToken token)
    {
        (Setup, Options, Latent) = (setup, options, new LatentFit(setup.Terms, training, options, token));
        TargetModel With(IReadOnlyDictionary<string, double> learned) =>
            (learned.Count > 0 ? Data.Target.With(learned) : Data.Target) with { Link = training.Second?.Link };
        targets = new TargetMixture(
            With(Latent.Parameters), [.. Latent.ParametersOfEach.Select(With)], Latent.Weights, level);
        Responder = new Responder(Data.Likelihood, targets, Data.Selection.Rows[0]);
        (leftOut, effects) = (new(FindLeftOut), new(FindEffects));
        _ = setup.Design.Formula is null ? null : Latent.RequirePosterior();
    }

    public Setup Setup { get; }

    public InferenceOptions Options { get; }

    public LatentFit Latent { get; }

    public TrainingData Data => Setup.Data;

    public InferenceResult Result => Latent.Result;

    /// <summary>The model of the target, with the values that were learned.</summary>
    public TargetModel Target => targets.Best;

    public double Level => targets.Level;

    public TargetMixture Targets => targets;

    /// <summary>The terms, with any default that the fit revised.</summary>
    public DesignCode Design =>
        Setup.Design with
        {
            Terms = [.. Setup.Design.Terms.Zip(Latent.Model.Terms, (code, term) => code.AsFitted(term))],
        };

    /// <summary>The factor's values that all rows share, given or learned.</summary>
    public IReadOnlyDictionary<string, double> Parameters =>
        Target.SharedValues(Data.Coding.Schema.Gives).ToDictionary().AsReadOnly();

    /// <summary>What predicts the target at the training rows.</summary>
    public Responder Responder { get; }

    public IReadOnlyList<Coefficient> Coefficients => effects.Value.Coefficients.AsReadOnly();

    public IReadOnlyList<CoefficientPrior> Priors => [.. FixedTerms.SelectMany(own => own.Term.Priors)];

    public IReadOnlyList<GroupEffects> Groups => effects.Value.Groups.AsReadOnly();

    /// <summary>The functions among a formula's terms.</summary>
    public IEnumerable<Smooth> Smooths => Setup.Design.Terms.Select((code, t) => (code as CurveCode)?.Describe(
        Setup.Source, (CurveTerm)Setup.Terms[t], Latent.ValuesOf(t), Maker(t), Latent.Effects[t])).OfType<Smooth>();

    /// <summary>If the only term is a process, its prior at the best values.</summary>
    public ProcessPrior? Process => Latent.Best.Prior as ProcessPrior;

    /// <summary>The constant prior mean of a process, if one was given or learned.</summary>
    public double? PriorMean =>
        Setup.Design.Terms is [KernelCode { LearnsMean: true }] || Setup.Design.Constant is not null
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
        Setup.AllOf(rows) is var coded && Setup.Repeats is not null
            ? [.. OfClasses(own => own.Predict(coded.Terms[0].Numbers, token), token).Zip(places, responder.Describe)]
            : WithBestEP(responder.Describe(Latent.PredictEach(coded, token), places, token), coded);

    public Forecast Predict(NewData data, Action<string> warn, CancellationToken token) => data.Conclude(
        targets,
        responder => Predict(RowsOf(data, warn), data.Selection.Rows, responder, token),
        warn);

    /// <summary>Predicts a table, which is read as a description says. The forecast holds the warnings.</summary>
    public Forecast Predict(
        Table table, ModelDescription reading, CancellationToken token, bool isPopulation = false) =>
        Forecast.Of(table, warn => Predict(Code(table, reading, warn, isPopulation), warn, token));

    /// <summary>The covariance of the latent values at some rows.</summary>
    public double[][] CovarianceAt(NewData data, CancellationToken token)
    {
        InputLimits.CheckCells(Math.Pow(data.Selection.Rows.Length, 2), "The covariance");
        var rows = new Quantities([], Setup.RowsOf(RowsOf(data, _ => { })));
        return Joint.Mix(Latent.Weights, Joint.OfEach(Latent, rows, token));
    }

    public NewData Code(Table table, ModelDescription reading, Action<string> warn, bool isPopulation) =>
        new(table, reading, Data.Coding, Data.Target, warn, isPopulation);

    public static FeatureRows RowsOf(NewData data, Action<string> warn) =>
        FeatureRows.Of(data.Features, data.Roles, data.Selection, warn) with { IsPopulation = data.IsPopulation };

    private RowPrediction[] WithBestEP(RowPrediction[] rows, ModelRows coded) => [.. rows.Zip(
        Latent.WithBestEP([.. rows.Select(row => row.Latent!.Value)], Latent.Best.Prior.At(coded, holdsDraws: false)),
        (row, latent) => row with { Latent = latent })];

    /// <summary>The columns that have coefficients, for each predictor.</summary>
    private IEnumerable<(int Place, ColumnsTerm Term)> FixedTerms =>
        new[] { 0, Setup.Design.Second?.FirstTerm ?? 0 }.Distinct().Where(t => Latent.Model.Terms[t] is ColumnsTerm)
            .Select(t => (t, (ColumnsTerm)Latent.Model.Terms[t]));

    private Coefficient.Maker Maker(int term) => (name, k) => new Coefficient(name, Latent.Effects[term][k], Level);

    private (Coefficient[], GroupEffects[]) FindEffects()
    {
        return (
            [.. FixedTerms.SelectMany(own => own.Term.Names.Select(Maker(own.Place).Invoke))],
            [.. Setup.Design.Terms.SelectMany(
                (term, t) => term.Report(Setup.Source, Setup.Terms[t], Latent.ValuesOf(t), Maker(t)))]);
    }

    private IEnumerable<ClassPrediction> OfClasses(
        Func<MulticlassFit, IReadOnlyList<ClassPrediction>> predict, CancellationToken token)
    {
        var ofEach = Latent.OfEach((solved, _) => predict(new MulticlassFit(Latent, solved)), token);
        return ofEach[0].Select((_, i) => ClassPrediction.Mix(Latent.Weights, Array.ConvertAll(ofEach, own => own[i])));
    }

    private LeftOutPoint[] FindLeftOut() => Setup.Repeats is null
        ? [.. Latent.LeaveOneOut().Select(point => new LeftOutPoint(point.LogPredictive, point, null))]
        : [.. OfClasses(own => own.LeaveOneOut(), CancellationToken.None)
            .Where((_, k) => k == 0 || Setup.Repeats![k] != Setup.Repeats[k - 1])
            .Select((own, i) => new LeftOutPoint(own.LogProbabilities[(int)Data.Targets![i]], null, own))];
}
