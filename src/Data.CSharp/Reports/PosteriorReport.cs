using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Reports;

/// <summary>The hyperparameters' posterior, as a table and as JSON.</summary>
internal static class PosteriorReport
{
    /// <summary>The headings of an interval's ends, such as 2.5% and 97.5%.</summary>
    public static string[] Ends(double level) => [Percent((1 - level) / 2), Percent((1 + level) / 2)];

    public static string Percent(double share) => FormattableString.Invariant($"{100 * share:0.####}%");

    /// <summary>A value with the decimals that show three digits of its sd.</summary>
    public static Cell Rounded(double value, double sd)
    {
        int decimals = 2 - (int)Math.Floor(Math.Log10(sd));
        bool isPlain = sd > 0 && decimals <= 9 && Math.Abs(value) < 1e9;
        return Cell.Number(value, isPlain ? $"F{Math.Max(decimals, 0)}" : "G6");
    }

    public static TextTable Table(IReadOnlyList<HyperparameterPosterior> rows, double level) => rows.Aggregate(
        new TextTable(["hyperparameter", "mean", "median", .. Ends(level), "prior"]),
        (table, row) => table.Row(
        [
            SafeText.Shortened(row.Name),
            .. new[] { row.Mean, row.Median, row.Lower, row.Upper }.Select(value => Rounded(value, row.Sd)),
            EvidenceTable.Remark(row.Prior),
        ]));

    public static void Write(Utf8JsonWriter json, PosteriorSummary posterior) => json.WriteObject("posterior", () =>
    {
        json.WriteReal("logZ", posterior.LogZ);
        json.WriteReal("errorEstimate", posterior.ErrorEstimate);
        json.WriteString("verdict", posterior.Verdict is { } verdict ? ResultJson.NameOf(verdict) : null);
        json.WriteObjects("hyperparameters", posterior.Hyperparameters, row =>
        {
            json.WriteString("name", row.Name);
            json.WriteReal("mean", row.Mean);
            json.WriteReal("sd", row.Sd);
            json.WriteReal("median", row.Median);
            json.WriteReal("lower", row.Lower);
            json.WriteReal("upper", row.Upper);
            json.WriteString("prior", row.Prior);
        });
    });
}
