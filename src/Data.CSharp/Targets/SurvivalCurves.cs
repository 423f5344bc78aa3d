using System.Globalization;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>The times at which the survival of some predicted rows is given.</summary>
internal static class SurvivalCurves
{
    /// <summary>Enough to draw a curve from, and few enough for the columns of a table.</summary>
    private const int Count = 20;

    /// <summary>The first time is at least this share of the last, since a limit may round to 0.</summary>
    private const double LeastShare = 1e-9;

    /// <summary>Round times, even in their logs, across the rows' 95% intervals; null unless y is a time.</summary>
    public static double[]? Times(Responder responder, IEnumerable<RowPrediction> rows)
    {
        Response[] responses = [.. rows.Select(row => row.Response).OfType<Response>()
            .Where(response => response.Upper is > 0 and < double.PositiveInfinity)];
        if (!responder.HasSurvival || responses.Length == 0)
        {
            return null;
        }

        double last = responses.Max(response => response.Upper);
        double first = Math.Max(responses.Min(response => response.Lower), LeastShare * last);
        double[] Rounded(int digits) => [.. Enumerable.Range(0, Count)
            .Select(k => first * Math.Pow(last / first, k / (Count - 1.0)))
            .Select(time => time.ToString($"G{digits}", CultureInfo.InvariantCulture))
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture)).Distinct()];
        return Enumerable.Range(2, Count).Select(Rounded).FirstOrDefault(times => times.Length == Count) ?? [last];
    }
}
