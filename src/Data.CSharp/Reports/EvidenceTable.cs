using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Reports;

/// <summary>
/// The heart of every report: EP's log Z, its correction, the best estimate, and how wrong that may be.
/// </summary>
internal static class EvidenceTable
{
    // log Z is shown as EP's value plus the correction if they agree to the decimals that are printed.
    private const double SumTolerance = 1e-7;

    /// <summary>Makes the table, in which <paramref name="quantity"/> is what the model calls log Z.</summary>
    public static TextTable Of(InferenceResult result, string quantity, InferenceOptions options)
    {
        var table = new TextTable();
        bool addsUp = Math.Abs(result.LogZEP + (result.LogR ?? 0) - result.LogZ) < SumTolerance;
        bool isCorrected = addsUp && result.Method is EstimateMethod.CorrectedEP or EstimateMethod.Conditioning;
        if (result.LogZ != double.NegativeInfinity && result.Method != EstimateMethod.PlainEP)
        {
            table.Row($"EP {quantity}", Log(result.LogZEP));
            if (result.LogR is { } correction && !(addsUp && result.Method == EstimateMethod.Exact && correction == 0))
            {
                string orders = $"cumulants of order {Prose.List(options.Orders.Select(order => $"{order}"), most: 8)}";
                table.Row("correction", Log(correction, signed: true), Remark(orders));
                if (!isCorrected)
                {
                    table.Row($"corrected {quantity}", Log(result.LogZEP + correction));
                }
            }
        }

        if (result.Sampled is { } sampled)
        {
            // With an accuracy to reach, the number of draws is the solver's choice.
            long draws = sampled.Draws ?? (options.Accuracy is null ? options.Samples : 0);
            string precision =
                $"standard error {Error(sampled.StandardError)}" + (draws > 0 ? $", from {draws} draws" : "");
            table.Row($"sampled {quantity}", Log(sampled.LogZ), Remark(precision));
        }

        string name = isCorrected ? $"corrected {quantity}"
            : result.Method == EstimateMethod.PlainEP ? $"EP {quantity}"
            : quantity;
        table.Row(new Cell(name, Tone: Tone.Strong), Log(result.LogZ).In(Tone.Strong), Remark(Origin(result.Method)));
        TextTable Judged(string name, double? error, Verdict? verdict) => verdict is { } word
            ? table.Row(name, Error(error!.Value), new Cell(ResultJson.NameOf(word), Tone: ToneOf(word)))
            : table;
        if (result.Posterior is not { Verdict: not null } posterior)
        {
            return Judged("error estimate", result.ErrorEstimate, result.Verdict);
        }

        // The one verdict stands last, and is the worse of the two.
        table.Row("error estimate", Error(result.ErrorEstimate ?? double.PositiveInfinity));
        return Judged("error of limits, in sds", posterior.ErrorEstimate, result.Verdict);
    }

    /// <summary>Six decimals, so that logs line up, unless that would hide the value.</summary>
    public static Cell Log(double value, bool signed = false)
    {
        Cell cell = Cell.Number(value, Math.Abs(value) is 0 or (>= 1e-5 and < 1e12) ? "0.000000" : "0.0##e+0");
        return signed && value > 0 ? cell with { Text = $"+{cell.Text}" } : cell;
    }

    public static Cell Error(double value) => Cell.Number(value, value switch
    {
        0 or (>= 10 and < 1e6) => "0",
        >= 1e-4 and < 10 => "G2",
        _ => "0.0e+0",
    });

    public static Cell Remark(string text) => new(text, Tone: Tone.Faint);

    private static string Origin(EstimateMethod method) => method switch
    {
        EstimateMethod.Sampling => "by sampling, which is the more precise here",
        EstimateMethod.Quadrature => "by a closed form or quadrature",
        EstimateMethod.Exact => "exact, by a closed form, a sum or an integral",
        EstimateMethod.Conditioning => "summed over branches with some spins fixed",
        _ => "",
    };

    private static Tone ToneOf(Verdict verdict) => verdict switch
    {
        Verdict.Reliable => Tone.Good,
        Verdict.Rough => Tone.Doubtful,
        _ => Tone.Bad,
    };
}
