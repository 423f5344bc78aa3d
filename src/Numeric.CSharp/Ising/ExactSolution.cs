namespace Wick.Numeric;

/// <summary>The answer for an <see cref="IsingModel"/> with no approximation.</summary>
public sealed record ExactSolution
{
    internal ExactSolution()
    {
    }

    /// <summary>The natural log of the sum over all states.</summary>
    public double LogZ { get; internal init; }

    /// <summary>The magnetization of each spin. Empty when Z = 0.</summary>
    public IReadOnlyList<double> Mean { get; internal init; } = [];
}
