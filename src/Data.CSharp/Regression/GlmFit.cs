using System.Text.Json;
using Wick.Data.Assembly;
using Wick.Data.Json;
using Wick.Data.Regression;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>A fitted regression or mixed model of a table. It is immutable, and safe to share.</summary>
public sealed class GlmFit
{
    private readonly Lazy<LeftOutPoint[]> leftOut;

    internal GlmFit(GlmModel model, SolvedRegression solved, InferenceOptions options)
    {
        (Model, Solved, Options, Responder) = (model, solved, options, model.Data.Responder(solved.Target));
        var (rows, fit) = (solved.Setup.Rows, solved.Fit);
        Coefficients = [.. rows.Names!.Zip(fit.Coefficients, (name, posterior) => new Coefficient(name, posterior))];
        Groups = [.. rows.RandomEffects.Select((effect, g) => new GroupEffects(
            effect.Name, fit.Sds[g], effect.Sd is null,
            [.. model.Design.LevelsOf(g).Zip(fit.RandomEffects[g], (name, own) => new Coefficient(name, own))]))];
        leftOut = new(() => [.. fit.LeaveOneOut().Select(point => new LeftOutPoint(point.LogPredictive, point, null))]);
    }

    /// <summary>The model that was fitted.</summary>
    public GlmModel Model { get; }

    /// <summary>The evidence, and the linear predictor at the training rows that were not left out.</summary>
    public InferenceResult Result => Solved.Result;

    /// <summary>The coefficients, in R's order.</summary>
    public IReadOnlyList<Coefficient> Coefficients { get; }

    /// <summary>The prior of each coefficient.</summary>
    public IReadOnlyList<CoefficientPrior> Priors => Solved.Fit.Priors;

    /// <summary>The random effects, in the formula's order.</summary>
    public IReadOnlyList<GroupEffects> Groups { get; }

    /// <inheritdoc cref="TableFit.Factor"/>
    public string Factor => Target.Name;

    /// <inheritdoc cref="TableFit.Parameters"/>
    public IReadOnlyDictionary<string, double> Parameters =>
        Target.SharedValues(Model.Data.Roles.Gives).ToDictionary().AsReadOnly();

    /// <inheritdoc cref="TableFit.Levels"/>
    public IReadOnlyList<string>? Levels => Responder.Levels;

    internal SolvedRegression Solved { get; }

    internal InferenceOptions Options { get; }

    internal TargetModel Target => Solved.Target;

    private Responder Responder { get; }

    /// <summary>Predicts the rows of a table, and scores those that have targets. A new level has its prior.</summary>
    /// <exception cref="WickException">A column of the formula is absent or cannot be read.</exception>
    public Forecast Predict(Table table, CancellationToken cancellationToken = default) =>
        Forecast.Of(table, warn => Solved.Predict(Model.Code(table, warn), warn, cancellationToken));

    /// <summary>Scores each training row as predicted from the others, those of its own group included.</summary>
    public Scores LeaveOneOut() => Model.Data.ScoresOf(leftOut.Value, Responder);

    /// <summary>The report of <c>wick glm</c> as plain text.</summary>
    /// <param name="reword">Rewrites each sentence, for a caller with its own names for the options.</param>
    public string Summary(Func<string, string>? reword = null) => new GlmReport(this, reword).Whole().Render(false);

    /// <summary>The result, the coefficients and the random effects, under the keys of <c>wick glm</c>.</summary>
    public string ToJson() => JsonOutput.Text(json => WriteMembers(json, null, null));

    /// <summary>CSV with a line for each level of each random effect, or without any, for each coefficient.</summary>
    public string ToCsv()
    {
        Coefficient[] rows = Groups.Count == 0 ? [.. Coefficients] : [.. Groups.SelectMany(group => group.Levels)];
        var csv = new CsvOutput();
        if (Groups.Count > 0)
        {
            csv.Text("group", Groups.SelectMany(group => group.Levels.Select(_ => group.Name)));
        }

        return csv.Text(Groups.Count > 0 ? "level" : "coefficient", rows.Select(row => row.Name))
            .Numbers("mean", rows.Select(row => row.Mean))
            .Numbers("sd", rows.Select(row => row.Sd))
            .Numbers("lower", rows.Select(row => row.Lower))
            .Numbers("upper", rows.Select(row => row.Upper))
            .ToString();
    }

    /// <summary>Writes the result keys, with those of leave-one-out if there are its scores.</summary>
    internal void WriteMembers(Utf8JsonWriter json, Scores? scores, Func<string, string>? reword)
    {
        ResultJson.Write(json, Result, reword);
        Solved.WriteModel(json, Model.Data.Coding);
        json.WriteObjects("coefficients", Coefficients.Zip(Priors), entry =>
        {
            var (coefficient, prior) = entry;
            json.WriteString("name", coefficient.Name);
            json.WriteReal("mean", coefficient.Mean);
            json.WriteReal("sd", coefficient.Sd);
            json.WriteReal("meanEP", coefficient.MeanEP);
            json.WriteReal("lower", coefficient.Lower);
            json.WriteReal("upper", coefficient.Upper);
            json.WriteReal("priorMean", prior.Mean);
            json.WriteReal("priorSd", prior.Sd);
            json.WriteReal("centre", prior.Centre);
        });
        json.WriteObjects("groups", Groups, group =>
        {
            json.WriteString("name", group.Name);
            json.WriteReal("sd", group.Sd);
            json.WriteBoolean("learned", group.IsLearned);
            json.WriteObject("effects", () =>
            {
                json.WriteStrings("level", group.Levels.Select(level => level.Name));
                json.WriteReals("mean", [.. group.Levels.Select(level => level.Mean)]);
                json.WriteReals("sd", [.. group.Levels.Select(level => level.Sd)]);
            });
        });
        TrainingJson.WriteTarget(json, Target, Model.Data.Coding, Levels);
        TrainingJson.WriteSearch(json, Solved.Fit.Search);
        TrainingJson.Write(json, Model.Data, Coefficients.Select(coefficient => coefficient.Name));
        if (scores is not null)
        {
            TrainingJson.WriteLeftOut(json, scores, leftOut.Value);
        }
    }
}
