namespace Wick.Numeric.Factors.Observations;

/// <summary>Maps the whole line of s onto the range of y: as it is, by an exponential, or by a logistic.</summary>
internal readonly record struct Axis(double Lower, double Upper)
{
    public double ToY(double s) => (double.IsFinite(Lower), double.IsFinite(Upper)) switch
    {
        (false, false) => s,
        (true, false) => Lower + Math.Exp(s),
        (false, true) => Upper - Math.Exp(-s),
        _ => Lower + (Upper - Lower) / (1 + Math.Exp(-s)),
    };

    public double ToS(double y) => double.IsFinite(Lower) || double.IsFinite(Upper) ? LogAbove(y) - LogBelow(y) : y;

    /// <summary>log(dy / ds).</summary>
    public double LogStretch(double y) =>
        LogAbove(y) + LogBelow(y) - (double.IsFinite(Upper - Lower) ? Math.Log(Upper - Lower) : 0);

    private double LogAbove(double y) => double.IsFinite(Lower) ? Math.Log(Math.Max(y - Lower, 0)) : 0;

    private double LogBelow(double y) => double.IsFinite(Upper) ? Math.Log(Math.Max(Upper - y, 0)) : 0;
}
