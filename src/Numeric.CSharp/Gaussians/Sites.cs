namespace Wick.Numeric.Gaussians;

/// <summary>
/// The Gaussian stand-ins for the factors, powers included: exp(ν u − τ u² / 2), where u is the variable less the
/// Gaussian part's <see cref="GaussianPart.Origin"/>. A precision τ may be zero or negative.
/// </summary>
internal sealed class Sites(int count)
{
    /// <summary>The sites that one thread updates at a time, and the operations of a product that each takes.</summary>
    public const int InTask = 8192;
    public const double UpdateOperations = 300;

    public int Count { get; } = count;

    /// <summary>All τ and then all ν, as one vector.</summary>
    public double[] Parameters { get; } = new double[2 * count];

    public Span<double> Precision => Parameters.AsSpan(0, Count);

    public Span<double> Shift => Parameters.AsSpan(Count);

    public bool AnyNegative => Precision.ContainsAnyInRange(double.NegativeInfinity, -double.Epsilon);

    /// <summary>
    /// Takes the plain site instead if this one was extrapolated below zero precision, which costs a reordering.
    /// </summary>
    public void KeepSign(int i, Sites plain)
    {
        if (Precision[i] < 0 && plain.Precision[i] >= 0)
        {
            Take(i, plain);
        }
    }

    public void Take(int i, Sites other) => (Precision[i], Shift[i]) = (other.Precision[i], other.Shift[i]);

    public Sites Clone()
    {
        var copy = new Sites(Count);
        CopyTo(copy);
        return copy;
    }

    public void CopyTo(Sites other) => Parameters.CopyTo(other.Parameters, 0);
}
