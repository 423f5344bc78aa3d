using Wick.Numeric.Ising.Systems;

namespace Wick.Numeric.Ising.Elimination;

/// <summary>What elimination gives: log Z, the means, and the covariance of any two spins on demand.</summary>
internal sealed class ExactMoments
{
    /// <summary>A field this far beyond all else on a spin leaves its other value a probability of e⁻⁸⁰.</summary>
    private const double HoldingField = 40;

    private readonly SpinSystem system;
    private readonly EliminationOrder order;
    private readonly double[][] products;
    private readonly CancellationToken cancellationToken;
    private (int Spin, double[] Row) last = (-1, []);

    public ExactMoments(
        SpinSystem system,
        EliminationOrder order,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken)
    {
        (this.system, this.order, this.cancellationToken) = (system, order, cancellationToken);
        (LogZ, Mean, products) = VariableElimination.Run(system, order, progress, cancellationToken);
    }

    public double LogZ { get; }

    public double[] Mean { get; }

    /// <summary>Solves a system by the cheapest order that can be found, or refuses it.</summary>
    public static ExactMoments Of(
        SpinSystem system, IProgress<InferenceProgress>? progress, CancellationToken cancellationToken)
    {
        const int MaxWidth = VariableElimination.MaxWidth;
        EliminationOrder order = EliminationOrder.Find(system, MaxWidth, cancellationToken) ?? throw new WickException(
            $"The exact answer is out of reach: no elimination order of width {MaxWidth} or less was found for "
            + $"{system.Count} spins with {system.Bonds.Length} couplings. "
            + "Sampling gives an independent check instead.");
        Hardware.RequireBytes(VariableElimination.Bytes(order), "The exact answer needs");
        return new ExactMoments(system, order, progress, cancellationToken);
    }

    /// <summary>
    /// Coupled spins share a table, and cost nothing more. Other pairs cost an elimination for each new second spin.
    /// </summary>
    public double Covariance(int first, int second)
    {
        int earlier = Math.Min(order.Steps[first], order.Steps[second]);
        int place = Array.IndexOf(order.Separators[earlier], Math.Max(order.Steps[first], order.Steps[second]));
        if (first == second || place >= 0)
        {
            return (first == second ? 1 : products[earlier][place]) - Mean[first] * Mean[second];
        }

        last = last.Spin == second ? last : (second, RowOf(second));
        return last.Row[first];
    }

    /// <summary>Cov(xᵢ, xⱼ) = (mⱼ + s)(⟨xᵢ | xⱼ = s⟩ − mᵢ) for either s. The rarer one does not cancel.</summary>
    private double[] RowOf(int spin)
    {
        double side = Mean[spin] > 0 ? -1 : 1;
        double[] fields = [.. system.Fields];
        fields[spin] = side * (HoldingField + system.Neighbors[spin].Sum(neighbor => Math.Abs(neighbor.Coupling)));
        double[] given = VariableElimination.Run(system.WithFields(fields), order, null, cancellationToken).Mean;
        return [.. given.Zip(Mean, (conditional, mean) => (Mean[spin] + side) * (conditional - mean))];
    }
}
