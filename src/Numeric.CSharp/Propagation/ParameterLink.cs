namespace Wick.Numeric.Propagation;

/// <summary>
/// How a second predictor z gives a parameter of each row's factor. A 2 × 2 site on (x, z) is held as three scalar
/// ones, so the Gaussian part has every row's x, then every z, and then every x + <paramref name="Unit"/> z.
/// </summary>
/// <param name="Parameter">The parameter, whose bounds choose the link: a logit, a log or none.</param>
/// <param name="Unit">A typical change of x, which keeps the sum from losing either part to rounding.</param>
internal sealed record ParameterLink(KindParameter Parameter, double Unit = 1)
{
    /// <summary>The variables of the Gaussian part for each row.</summary>
    public const int Variables = 3;

    private (bool Below, bool Above) IsBounded => (double.IsFinite(Parameter.Lower), double.IsFinite(Parameter.Upper));

    public string Name => IsBounded switch { (true, true) => "logit", (false, false) => "identity", _ => "log" };

    /// <summary>The parameter at a value of z.</summary>
    public double Value(double z) => IsBounded switch
    {
        (true, true) => Parameter.Lower + (Parameter.Upper - Parameter.Lower) / (1 + Math.Exp(-z)),
        (true, false) => Parameter.Lower + Math.Exp(z),
        (false, true) => Parameter.Upper - Math.Exp(z),
        _ => z,
    };

    public double Predictor(double value) => IsBounded switch
    {
        (true, true) => Math.Log((value - Parameter.Lower) / (Parameter.Upper - value)),
        (true, false) => Math.Log(value - Parameter.Lower),
        (false, true) => Math.Log(Parameter.Upper - value),
        _ => value,
    };

    /// <summary>The root of a pair's covariance, from the variances of x, z and their sum.</summary>
    public PairRoot Root(double ofX, double ofZ, double ofSum)
    {
        double sd = Math.Sqrt(ofZ), reach = Math.Sqrt(ofX);
        double shared = sd > 0 ? Math.Clamp((ofSum - ofX - Unit * Unit * ofZ) / (2 * Unit * sd), -reach, reach) : 0;
        return new PairRoot(Math.Sqrt(Math.Max(0, ofX - shared * shared)), shared, sd);
    }
}

/// <summary>About their means, x = Own r + Shared s and z = Second s, for independent standard normals.</summary>
internal readonly record struct PairRoot(double Own, double Shared, double Second)
{
    /// <summary>(r, s) of some (x, z). A direction with no variance gives zero.</summary>
    public (double R, double S) Whiten(double x, double z)
    {
        double s = Second > 0 ? z / Second : 0;
        return (Own > 0 ? (x - Shared * s) / Own : 0, s);
    }

    /// <summary>The coefficients on (x, z) of a linear form in (r, s).</summary>
    public (double X, double Z) Form(double r, double s)
    {
        double x = Own > 0 ? r / Own : 0;
        return (x, Second > 0 ? (s - Shared * x) / Second : 0);
    }
}
