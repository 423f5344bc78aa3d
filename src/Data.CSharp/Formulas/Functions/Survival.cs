using Wick.Data.Formulas.Values;
using Wick.Data.Text;

namespace Wick.Data.Formulas.Functions;

/// <summary>
/// R's Surv, as columns for a factor's parameters. An event happened at y, or else after y and no later than upper.
/// </summary>
internal static class Survival
{
    public const string Name = "Surv";

    /// <summary>The factor of a formula with such a response, unless another is named.</summary>
    public const string DefaultFactor = "weibull";

    private const string Usage = "Surv(time, event), Surv(time, event, type = \"left\") and "
        + "Surv(low, high, type = \"interval2\")";

    /// <summary>The parameters that its columns after the first fill.</summary>
    public static string[] Parameters { get; } = ["event", "upper"];

    public static FormulaFunction Surv { get; } = new(["time", "time2", "event", "type", "codes"], call =>
    {
        Value time = call.Column("time");
        string? second = call.Has("event") ? "event" : call.Has("time2") ? "time2" : null;
        string? type = call.Constant("type") is not { } given ? "right" : given.Cells is [_] ? given.Word(0) : null;
        return call.Has("event") && call.Has("time2")
            ? throw call.Error($"entry times are not supported. There are {Usage}.")
            : (type, second) switch
            {
                ("right", _) => Observed(call, time, second),
                ("left", not null) => Before(Observed(call, time, second)),
                ("interval2", "time2") => Between(call, time, call.Column("time2")),
                _ => throw call.Error($"a survival time is one of {Usage}."),
            };
    });

    /// <summary>
    /// As in R, an event is TRUE or 1, unless the column has a 2: then 1 is censored and 2 is an event.
    /// </summary>
    private static Value Observed(Invocation call, Value time, string? argument)
    {
        Value status = argument is null ? Value.Constant(1) : call.Column(argument);
        double[] codes = call.Constants("codes")
            ?? (argument is not null && call.Learn(status).Values[^1] == 2 ? call.Keep("codes", 1, 2)
                : call.Keep("codes", 0, 1));
        double Event(int row) => Array.IndexOf(codes, status[row]) is (0 or 1) and var place ? place : call.Refuse(
            row,
                $"the event is {Prose.Number(status[row])}, but Surv takes 0 and 1, or 1 and 2, for censored and not.");
        return Value.Matrix(
        [
            call.Each(ValueKind.Numbers, row => time[row], time, status).Cells,
            call.Each(ValueKind.Numbers, Event, time, status).Cells,
        ]);
    }

    private static Value Before(Value observed)
    {
        var (time, happened) = (observed.Cells, observed.Further[0]);
        return Value.Matrix(
        [
            [.. time.Zip(happened, (at, seen) => at * seen)],
            happened,
            [.. time.Zip(happened, (at, seen) => seen == 1 ? double.PositiveInfinity : at)],
        ]);
    }

    /// <summary>A missing end is open, and two equal ends are an event.</summary>
    private static Value Between(Invocation call, Value low, Value high)
    {
        double[][] columns = [.. Enumerable.Range(0, 3).Select(_ => new double[low.Cells.Length])];
        for (int row = 0; row < low.Cells.Length; row++)
        {
            double from = double.IsFinite(low[row]) ? low[row] : 0;
            double to = double.IsFinite(high[row]) ? high[row] : double.PositiveInfinity;
            (columns[0][row], columns[1][row], columns[2][row]) =
                !double.IsFinite(low[row]) && !double.IsFinite(high[row]) ? (double.NaN, double.NaN, double.NaN)
                : from == to ? (from, 1, double.PositiveInfinity)
                : from < to ? (from, 0, to)
                : (call.Refuse(row, $"the interval from {Prose.Number(from)} to {Prose.Number(to)} is empty."), 0, 0);
        }

        return Value.Matrix(columns);
    }
}
