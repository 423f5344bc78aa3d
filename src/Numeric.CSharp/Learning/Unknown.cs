namespace Wick.Numeric.Learning;

/// <summary>
/// A parameter to learn. The search moves the log of its distance from the end of its range, the logit if the range
/// has two, or the value itself if it has none.
/// </summary>
/// <param name="Name">What notes call it.</param>
/// <param name="Start">A value that suits the data's scale, strictly inside the range.</param>
/// <param name="Lower">The lower end of its range, which is never reached.</param>
/// <param name="Upper">The upper end of its range, which is never reached.</param>
internal sealed record Unknown(string Name, double Start, double Lower = 0, double Upper = double.PositiveInfinity)
{
    /// <summary>An sd starts by moving the latent values this share of their unit.</summary>
    public const double StartingShare = 0.7;

    /// <summary>How far a log may move from the start's: a factor of 8000.</summary>
    private const double LogReach = 9;

    /// <summary>How far a value without bounds may move from the start, in units.</summary>
    private const double PlainReach = 1000;

    /// <summary>A coordinate this near a bound is on it.</summary>
    private const double Margin = 1e-6;

    /// <summary>A large step of the search: in the log, or in the value if that has no bounds.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>How far the log may fall below the start's, if that is further than usual.</summary>
    public double Depth { get; init; }

    /// <summary>Whether the model also exists at the lower end itself, as with an sd of zero.</summary>
    public bool MayVanish { get; init; }

    /// <summary>How much further than usual the log may rise above the start's.</summary>
    public double Height { get; init; }

    /// <summary>Its default prior, if that is not the one that its range suggests.</summary>
    public Law? Prior { get; init; }

    /// <summary>For a partial correlation, what LKJ's η is raised by in its own beta law.</summary>
    public double? LkjOffset { get; init; }

    /// <summary>False if the name is that of a function of several unknowns, as a cut point is of the gaps.</summary>
    public bool IsReportedAsIs { get; init; } = true;

    /// <summary>The coordinates between which the search stays.</summary>
    public (double Lowest, double Highest) Bounds
    {
        get
        {
            double centre = Coordinate(Start), reach = IsPlain ? PlainReach : LogReach / Unit;
            return (centre - Math.Max(reach, Depth / Unit), centre + reach + Height);
        }
    }

    private bool IsPlain => double.IsInfinity(Lower) && double.IsInfinity(Upper);

    private bool IsBounded => double.IsFinite(Upper - Lower);

    /// <summary>The end that the distance is measured from, and its direction.</summary>
    private (double End, int Sign) Anchor => double.IsFinite(Lower) ? (Lower, 1) : (Upper, -1);

    /// <summary>A parameter that may take any value, and that matters on the scale of the unit.</summary>
    public static Unknown Anywhere(string name, double start, double unit) =>
        new(name, start, double.NegativeInfinity) { Unit = unit };

    public double Coordinate(double value) =>
        (IsPlain ? value : Math.Log(Anchor.Sign * (value - Anchor.End) / (IsBounded ? Upper - value : 1))) / Unit;

    public double Value(double coordinate) => IsPlain ? coordinate * Unit
        : IsBounded ? Lower + (Upper - Lower) / (1 + Math.Exp(-coordinate * Unit))
        : Anchor.End + Anchor.Sign * Math.Exp(coordinate * Unit);

    public bool IsAtEdge(double value) =>
        Math.Min(Coordinate(value) - Bounds.Lowest, Bounds.Highest - Coordinate(value)) < Margin;

    /// <summary>∂ value / ∂ coordinate.</summary>
    public double Stretch(double value) =>
        IsPlain ? Unit : (value - Anchor.End) * Unit * (IsBounded ? (Upper - value) / (Upper - Lower) : 1);
}
