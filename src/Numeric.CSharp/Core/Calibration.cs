namespace Wick.Numeric;

/// <summary>
/// Every fitted constant of the error estimates and of the damping. A constant that has a derivation stands beside its
/// use instead. To fit these again: <c>dotnet run --project tools/Calibrate -- --write</c>.
/// </summary>
internal sealed record Calibration
{
    public static Calibration Shipped { get; } = new();

    /// <summary>The weight in the estimate of the terms with five and six edges.</summary>
    public double Margin { get; init; } = 1.25;

    /// <summary>That weight falls with the root of the damping, which counts as at least this.</summary>
    public double LeastDamping { get; init; } = 0.25;

    /// <summary>A factor is fully sharp once this times Σ |κ| over orders 3 to 6 reaches 1.</summary>
    public double Sharpness { get; init; } = 2;

    /// <summary>
    /// The share of a sharp site's leading terms that lies beyond six edges, times √ρ of its closest.
    /// </summary>
    public double SlowTail { get; init; } = 0.12;

    /// <summary>The further share for a site that nearly equals another, times ρ to <see cref="TwinPower"/>.</summary>
    public double SlowTailOfTwins { get; init; } = 0.8;

    public double TwinPower { get; init; } = 50;

    /// <summary>The share for the diagrams with four vertices, times the root of the site's variance shift.</summary>
    public double FourVertices { get; init; } = 1;

    /// <summary>The share of what cancels in a site's third-order term, times its Σ |κ₃ κ₃| ρ².</summary>
    public double CancelledSkew { get; init; } = 0.6;

    /// <summary>Over many stretches, the weight of the signed sum of the terms with five and six edges.</summary>
    public double SignedNext { get; init; } = 0.9;

    /// <summary>The further weight there of orders 5 and 6, for the orders that follow with the same sign.</summary>
    public double SignedOrders { get; init; } = 2.4;

    /// <summary>The share there of a site's leading terms, times κ₃² and ρ² to <see cref="NeighbourPower"/>.</summary>
    public double SignedTail { get; init; } = 4;

    public double NeighbourPower { get; init; } = 10;

    /// <summary>The further share, times the root of the site's variance shift.</summary>
    public double SignedShift { get; init; } = 0.5;

    /// <summary>The share of the unsigned estimate that remains however many stretches there are.</summary>
    public double UnsignedShare { get; init; } = 0.13;

    /// <summary>A change δ of a cavity's variance moves a skewed site's mean as δ / (1 + s |δ|). This is s.</summary>
    public double Saturation { get; init; } = 2;

    /// <summary>What s gains, times ρ² of the site's closest.</summary>
    public double SaturationOfTwins { get; init; } = 20;

    /// <summary>
    /// The least share of their precision that the sampler's sites keep, as a multiple of the damping.
    /// </summary>
    public double WeakestGuide { get; init; } = 0.6;

    /// <summary>The log R at which the damping no longer weakens those sites below that share.</summary>
    public double LargeCorrection { get; init; } = 3;

    /// <summary>
    /// The weight of orders 5 and 6 on a tree of spins, where they also stand for the three-vertex terms.
    /// </summary>
    public double NextOrdersOfTrees { get; init; } = 2;

    /// <summary>The share of a tree's unsigned terms that is added in case their sums happen to cancel.</summary>
    public double Cancellation { get; init; } = 0.1;

    /// <summary>
    /// Up to this factor, q and its correction explain a flip of one or two spins that the tree finds rarer.
    /// </summary>
    public double ExplainedOdds { get; init; } = 2;

    /// <summary>The same for the flip of a larger group.</summary>
    public double ExplainedOddsOfGroups { get; init; } = 10;

    /// <summary>The mass of the flips that none of the checks of an Ising model see.</summary>
    public double UnseenFlips { get; init; } = 1e-6;

    /// <summary>The variance below which a parent's flips do a tree's truncated series more harm than good.</summary>
    public double QuietVariance { get; init; } = 0.2;
}
