using System.Collections.ObjectModel;
using System.Text.Json;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Summaries;
using Wick.Data.Targets;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Sparse;

namespace Wick.Data;

/// <summary>What a fit says to some <see cref="Questions"/>. What was not asked is empty. It is immutable.</summary>
public sealed class Answers
{
    internal Answers(Fit fit, Questions asked, NewData? data, CancellationToken token)
    {
        Check(asked, fit.Setup, data is not null);
        (Level, int seed) = (fit.Level, asked.Seed ?? fit.Options.Seed);
        Link? link = asked.Means is not null || asked.Combinations.Count > 0 ? new Link(fit) : null;
        (RatioName, IsIdentity) = (link?.RatioName, link?.IsIdentity ?? fit.Target.Code.IsNoise);
        if (asked.Means is { } feature)
        {
            var (means, contrasts) = MarginalMeans.Of(fit, link!, feature, seed, token);
            (Means, Contrasts) = (means.AsReadOnly(), contrasts.AsReadOnly());
        }

        if (asked.Combinations.Count > 0)
        {
            Combinations = [.. Combine(fit, asked.Combinations, token).Select(link!.WithRatio)];
        }

        // The forecast gives the warnings about these rows.
        ModelRows? rows = data is not null && (asked.MeanIntervals || asked.Draws > 0)
            ? fit.Setup.RowsOf(Fit.RowsOf(data, _ => { }))
            : null;
        if (asked.MeanIntervals)
        {
            Responder responder = data!.ResponderOf(fit.Targets);
            PredictedMeans = [.. Joint.Margins(fit.Latent, new Quantities([], rows), token)
                .Zip(data.Selection.Rows, (margin, row) => new Estimate($"{row}", margin, Level) is var mean
                    ? mean with { Response = mean.Interval.Through(x => Link.Mean(responder, row, x)) }
                    : mean)];
        }

        if (asked.Draws > 0)
        {
            Draws = new ReadOnlyDictionary<string, IReadOnlyList<double>>(
                NamedDraws.Of(fit, rows, data?.Selection.Rows ?? [], asked.Draws, seed, token));
        }

        if (asked.Residuals)
        {
            Residuals = QuantileResiduals.Of(fit, [.. Enumerable.Range(0, fit.Data.Count)], fit.LeftOut, seed, token)
                .AsReadOnly();
        }
    }

    /// <summary>The marginal means, in emmeans' order.</summary>
    public IReadOnlyList<Estimate> Means { get; } = [];

    /// <summary>Each mean less each later one.</summary>
    public IReadOnlyList<Estimate> Contrasts { get; } = [];

    /// <summary>The sums of coefficients.</summary>
    public IReadOnlyList<Estimate> Combinations { get; } = [];

    /// <summary>The linear predictor and the mean of y at each row to predict.</summary>
    public IReadOnlyList<Estimate> PredictedMeans { get; } = [];

    /// <summary>The draws of each coefficient, hyperparameter, g[level] and prediction[row], by name.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Draws { get; } =
        ReadOnlyDictionary<string, IReadOnlyList<double>>.Empty;

    /// <summary>For each training row, a value that is standard normal if the model is right; NaN if none.</summary>
    public IReadOnlyList<double> Residuals { get; } = [];

    internal double Level { get; }

    internal string? RatioName { get; }

    /// <summary>Whether the mean of y is the linear predictor, so that a report need not repeat it.</summary>
    internal bool IsIdentity { get; }

    /// <summary>The lists of estimates that were asked for, under their keys.</summary>
    internal IEnumerable<(string Key, IReadOnlyList<Estimate> Rows)> Lists => new[]
    {
        ("means", Means), ("contrasts", Contrasts), ("combinations", Combinations), ("predictedMeans", PredictedMeans),
    }.Where(list => list.Item2.Count > 0);

    /// <summary>The answers, under the command's keys.</summary>
    public string ToJson() => JsonOutput.Text(WriteMembers);

    /// <summary>Answers questions of a fit, and of any table to predict, which is read as a description says.</summary>
    internal static Answers Of(
        Fit fit, Questions questions, Table? table, ModelDescription reading, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(questions);
        NewData? data = table is null ? null : fit.Code(table, reading, _ => { }, questions.Population);
        return new(fit, questions, data, token);
    }

    /// <summary>Refuses questions that a model cannot answer. It needs no fit, so a fault costs no time.</summary>
    internal static void Check(Questions asked, Setup setup, bool hasRows)
    {
        string? fault = asked switch
        {
            { Draws: < 0 } => $"`Draws` must be 0 or more, but is {asked.Draws}.",
            { Means: not null } or { Combinations.Count: > 0 } when setup.Design.Formula is null =>
                "Means and combinations are of the coefficients of a formula, which a process does not have.",
            { Draws: > 0 } or { MeanIntervals: true } when setup.Repeats is not null =>
                "A multinomial model has no draws and no intervals for its means.",
            { Means: not null } or { Combinations.Count: > 0 } or { Draws: > 0 } or { MeanIntervals: true }
                or { Residuals: true } when setup.Design.Second is { Parameter: var name } =>
                $"Where {name} has a formula of its own, there are no means, combinations, draws or residuals.",
            { MeanIntervals: true } when !hasRows => "`MeanIntervals` needs rows to predict.",
            { Population: true } when !hasRows => "`Population` needs rows to predict.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new WickException(fault);
        }
    }

    internal void WriteMembers(Utf8JsonWriter json)
    {
        foreach (var (key, rows) in Lists)
        {
            json.WriteObjects(key, rows, row => Write(json, row));
        }

        if (RatioName is not null)
        {
            json.WriteString("ratioKind", RatioName);
        }

        if (Residuals.Count > 0)
        {
            json.WriteReals("residuals", Residuals);
        }

        if (Draws.Count > 0)
        {
            json.WriteObject("draws", () => Draws.ToList().ForEach(own => json.WriteReals(own.Key, own.Value)));
        }
    }

    private static IEnumerable<Estimate> Combine(Fit fit, IReadOnlyList<string> texts, CancellationToken token)
    {
        string[] names = [.. fit.Coefficients.Select(own => own.Name)];
        var weights = SparseRows.Of(texts.Count, names.Length, (k, take) =>
        {
            foreach (var (j, weight) in Combination.Parse(texts[k], names).Index())
            {
                take(j, weight);
            }
        });
        return Joint.Margins(fit.Latent, new Quantities([0], null, weights), token)
            .Zip(texts, (margin, text) => new Estimate(text.Trim(), margin, fit.Level));
    }

    private static void Write(Utf8JsonWriter json, Estimate row)
    {
        void WriteEnds(Limits own, Limits? simultaneous)
        {
            json.WriteReal("lower", own.Lower);
            json.WriteReal("upper", own.Upper);
            if (simultaneous is not null)
            {
                json.WriteReal("simultaneousLower", simultaneous.Lower);
                json.WriteReal("simultaneousUpper", simultaneous.Upper);
            }
        }

        json.WriteString("name", row.Name);
        json.WriteReal("mean", row.Mean);
        json.WriteReal("sd", row.Sd);
        WriteEnds(row.Interval, row.Simultaneous);
        json.WriteReal("probabilityPositive", row.ProbabilityPositive);
        if ((row.Response ?? row.Ratio) is { } mapped)
        {
            json.WriteObject(row.Ratio is null ? "response" : "ratio", () =>
            {
                json.WriteReal("value", mapped.Value);
                WriteEnds(mapped, row.Simultaneous?.Through(x => Math.Exp(x)));
            });
        }
    }
}
