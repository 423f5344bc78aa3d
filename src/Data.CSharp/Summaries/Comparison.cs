using System.Text.Json;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Terms;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>How well one of several models predicts their rows.</summary>
/// <param name="Name">What the model is called.</param>
/// <param name="LogPredictive">The sum of each row's log probability, or density, as predicted from the others.</param>
/// <param name="Difference">That less the best model's.</param>
/// <param name="StandardError">The standard error of the difference, over rows.</param>
/// <param name="LogZ">The log evidence, over any hyperparameters that were integrated.</param>
/// <param name="LogZDifference">That less the highest.</param>
public sealed record ComparedModel(
    string Name, double LogPredictive, double Difference, double StandardError, double LogZ, double LogZDifference);

/// <summary>Models of the same rows, by leave-one-out and by evidence, on the scale of y's own column.</summary>
public sealed class Comparison
{
    internal Comparison(IReadOnlyList<(string Name, Fit Fit)> models)
    {
        if (models.Count < 2)
        {
            throw new WickException("A comparison needs two models or more.");
        }

        foreach (var (name, fit) in models)
        {
            if (Mismatch(models[0].Fit, fit) is { } reason)
            {
                throw new WickException($"{name} and {models[0].Name} are not models of the same rows: {reason}.");
            }
        }

        RowSelection rows = models[0].Fit.Data.Selection;
        double Sum(IEnumerable<double> values) => values.Select((value, i) => rows.WeightOf(i) * value).Sum();
        double[][] scores = [.. models.Select(model => ScoresOf(model.Name, model.Fit))];
        double[] best = scores.MaxBy(Sum)!;
        double[] evidences = [.. models.Select(model => (model.Fit.Result.Posterior?.LogZ ?? model.Fit.Result.LogZ)
            + Sum(model.Fit.Setup.Design.Response?.LogJacobian ?? []))];
        double count = Sum(best.Select(_ => 1.0));
        Models = [.. scores.Select((own, m) =>
        {
            double[] gaps = [.. own.Zip(best, (score, top) => score - top)];
            double total = Sum(gaps), squares = Sum(gaps.Select(gap => Math.Pow(gap - total / count, 2)));
            return new ComparedModel(
                models[m].Name, Sum(own), total, Math.Sqrt(squares * count / Math.Max(count - 1, 1)), evidences[m],
                evidences[m] - evidences.Max());
        })];
        Notes = [.. NotesOn(models)];
    }

    /// <summary>The models, in the order given.</summary>
    public IReadOnlyList<ComparedModel> Models { get; }

    /// <summary>What to bear in mind.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The comparison, under the keys of <c>wick compare</c>.</summary>
    public string ToJson() => JsonOutput.Text(WriteMembers);

    internal void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteObjects("models", Models, model =>
        {
            json.WriteString("name", model.Name);
            json.WriteReal("logPredictive", model.LogPredictive);
            json.WriteReal("difference", model.Difference);
            json.WriteReal("standardError", model.StandardError);
            json.WriteReal("logZ", model.LogZ);
            json.WriteReal("logZDifference", model.LogZDifference);
        });
        json.WriteStrings("notes", Notes);
    }

    private static double[] ScoresOf(string name, Fit fit) => [.. fit.LeftOut.Select((point, i) =>
        double.IsFinite(point.LogPredictive)
            ? point.LogPredictive + (fit.Setup.Design.Response?.LogJacobian?.ElementAtOrDefault(i) ?? 0)
            : throw new WickException($"{name} cannot predict its row {i} from the others, so it has no score."))];

    private static IEnumerable<string> NotesOn(IReadOnlyList<(string Name, Fit Fit)> models)
    {
        yield return "A difference within about two standard errors does not choose between models. The evidence "
            + "depends on the priors and on how the columns are coded; leave-one-out hardly does.";
        if (models.DistinctBy(model => HasDensity(model.Fit)).Count() > 1)
        {
            yield return "Some models give y a density and others a probability. Those compare only if y's values "
                + "are one apart, and the density changes little from one to the next.";
        }

        foreach (var (name, fit) in models.Where(
            model => model.Fit.Result is { Converged: false } or { Verdict: Verdict.Rough or Verdict.Unreliable }))
        {
            yield return $"The approximation of {name} is not reliable, so its figures may be off.";
        }
    }

    private static bool HasDensity(Fit fit) =>
        fit.Data.Likelihood.Observe(fit.Data.Selection.Rows[0]) is { Type: ObservationType.Real };

    /// <summary>Why two fits are not of the same observations; null if they are.</summary>
    private static string? Mismatch(Fit first, Fit other)
    {
        var (one, two) = (first.Data, other.Data);
        if (one.Count != two.Count)
        {
            return $"they have {two.Count} and {one.Count} rows";
        }

        if (one.Targets is null || two.Targets is null)
        {
            return "one has no y";
        }

        if (Enumerable.Range(0, one.Count).Any(i => one.Selection.WeightOf(i) != two.Selection.WeightOf(i)))
        {
            return "their weights differ";
        }

        static double[] Values(Fit fit) => Array.ConvertAll(fit.Data.Targets!, fit.Responder.ValueOf);
        static string ColumnOf(Fit fit) =>
            fit.Data.Coding.Schema.NameAt(fit.Setup.Design.Response?.Column ?? fit.Data.Coding.Schema.Target!.Value);
        double[] y = Values(first), z = Values(other);
        ResponseCode?[] transforms = [first.Setup.Design.Response, other.Setup.Design.Response];
        if (y.SequenceEqual(z))
        {
            return null;
        }

        // A saved model keeps y as it was transformed, so only the order of the two can be checked.
        int[] order = [.. Enumerable.Range(0, y.Length).OrderBy(i => y[i])];
        var steps = order.Zip(order.Skip(1), (a, b) => (Math.Sign(y[b] - y[a]), Math.Sign(z[b] - z[a])))
            .Where(step => step != (0, 0)).Distinct().ToList();
        return transforms is [null, null] || ColumnOf(first) != ColumnOf(other) || steps is not [(1, not 0)]
            ? "their values of y differ"
            : Array.Exists(transforms, own => own is { LogJacobian: null }) || !HasDensity(first) || !HasDensity(other)
            ? "y is transformed, and not as a smooth change of a density's variable"
            : null;
    }
}
