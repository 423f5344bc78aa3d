using Wick.Data.Fitting;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Data.Summaries;

/// <summary>How the mean of y follows the linear predictor. It is found from the factor, so any has one.</summary>
internal sealed class Link
{
    /// <summary>A mean of y is a sum or an integral, which is good to about this share.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>A variance that changes no mean.</summary>
    private const double NoVariance = 1e-12;

    private static readonly double[] Probes = [-1, 0.5, 2];

    private readonly Responder responder;

    /// <summary>The link for one trial or one unit of exposure: what differs by row has its default.</summary>
    public Link(Fit fit)
    {
        RowFactors rows = fit.Data.Likelihood;
        double Usual(string name, double[] column) =>
            fit.Target.Factor!.Kind.Parameters.FirstOrDefault(own => own.Name == name)?.Default
            ?? column[fit.Data.Selection.Rows[0]];
        var usual = rows.Columns.ToDictionary(own => own.Key, own => new[] { Usual(own.Key, own.Value) });
        responder = new Responder(rows with { Columns = usual }, fit.Targets, 0);

        bool Is(Func<double, double> link) => Array.ConvertAll(Probes, x => link(Mean(x) ?? double.NaN) - x) is var gaps
            && Array.TrueForAll(gaps, gap => Math.Abs(gap - gaps[0]) < Tolerance);
        IsIdentity = Is(mean => mean);
        RatioName = IsIdentity ? null
            : fit.Target.IsLogit || Is(mean => Math.Log(mean / (1 - mean))) ? "odds ratio"
            : Is(Math.Log) ? "ratio"
            : null;
    }

    public bool IsIdentity { get; }

    /// <summary>What the exponential of a difference is; null if nothing.</summary>
    public string? RatioName { get; }

    /// <summary>The mean of y in a row at a value of the linear predictor, with the best parameters.</summary>
    public static double? Mean(Responder responder, int row, double x) =>
        responder.Describe(new LeftOut(x, NoVariance, 0).ToPrediction(), row) is var found
            ? found.Probability ?? found.Response?.Mean
            : null;

    public double? Mean(double x) => Mean(responder, 0, x);

    public Estimate WithRatio(Estimate estimate) =>
        RatioName is null ? estimate : estimate with { Ratio = estimate.Interval.Through(x => Math.Exp(x)) };
}
