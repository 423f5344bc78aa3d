using Wick.Data.Formulas.Values;

namespace Wick.Data.Formulas.Functions;

/// <summary>Constants that are learned from a column, and the scaling of a column by them.</summary>
internal static class Summaries
{
    public static IEnumerable<(string Name, FormulaFunction Function)> Functions =>
    [
        ("scale", new(["x", "center", "scale"], Scale)),
        ("mean", Summary(sample => sample.Mean)),
        ("sd", Summary(sample => sample.Spread(sample.Mean))),
        ("median", Summary(sample => sample.Quantile(0.5))),
        ("min", Summary(sample => sample.Values[0])),
        ("max", Summary(sample => sample.Values[^1])),
        ("quantile", new(["x", "probs", "na.rm"], Quantiles)),
    ];

    /// <summary>Missing cells are always passed over, so na.rm is taken only for the sake of R's scripts.</summary>
    private static FormulaFunction Summary(Func<Sample, double> summarize) => new(
        ["x", "na.rm"],
        call => call.Call.Arguments.Count(argument => argument.Name is null) > 1
            ? throw call.Error($"{call.Call.Function} takes one column. For each row's, there are pmin and pmax.")
            : call.Keep("x", Value.Constant(summarize(call.Learn(call.Column("x"))))));

    private static Value Quantiles(Invocation call)
    {
        Sample sample = call.Learn(call.Column("x"));
        return call.Constants("probs") is { } shares && Array.TrueForAll(shares, share => share is >= 0 and <= 1)
            ? call.Keep("x", Value.Constant(Array.ConvertAll(shares, sample.Quantile)))
            : throw call.Error("quantile needs probs from 0 to 1.");
    }

    private static Value Scale(Invocation call)
    {
        Value x = call.Column("x");
        double Setting(string name, double neutral, Func<Sample, double> learn) => call.Constant(name) switch
        {
            null or { Kind: ValueKind.Truths, Cells: [1] } => call.Keep(name, learn(call.Learn(x)))[0],
            { Kind: ValueKind.Truths, Cells: [0] } => neutral,
            { Kind: ValueKind.Numbers, Cells: [var given] } => given,
            _ => throw call.Error(call.Argument(name), $"{name} must be TRUE, FALSE or a number."),
        };
        double centre = Setting("center", 0, sample => sample.Values is [var only] ? only : sample.Mean);
        double spread = Setting("scale", 1, sample => sample.Spread(centre));
        return spread != 0
            ? Arithmetic.Apply(call, x, cell => (cell - centre) / spread, _ => 1 / spread)
            : throw call.Error($"{Evaluation.Brief(call.Argument("x"))} has no spread to scale it by.");
    }
}
