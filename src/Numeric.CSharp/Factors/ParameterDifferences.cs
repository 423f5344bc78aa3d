namespace Wick.Numeric.Factors;

/// <summary>
/// ∂ log Z / ∂θ from differences, for the few cases that the derived formulas do not cover: a term whose weight is
/// zero, a pole, or a moving jump whose place has no formula.
/// </summary>
internal static class ParameterDifferences
{
    /// <summary>The first step, as a share of the parameter's size. Each later one is a quarter of the last.</summary>
    private const double FirstStep = 0.02;

    private const int Steps = 14;

    /// <summary>The relative agreement of two steps that ends the search, and the least that is accepted.</summary>
    private const double Settled = 1e-7, Accepted = 1e-4;

    public static void Fill(
        FactorKind kind, double[] values, double mean, double variance, double logZ, Span<double> gradient)
    {
        for (int i = 0; i < values.Length; i++)
        {
            gradient[i] = kind.Parameters[i].HasGradient && double.IsFinite(values[i])
                ? Slope(kind, values, i, (mean, variance), logZ)
                : 0;
        }
    }

    private static double Slope(
        FactorKind kind, double[] values, int index, (double Mean, double Variance) cavity, double logZ)
    {
        double[] moved = [.. values];
        double Rise(double change)
        {
            moved[index] = values[index] + change;
            return kind.TryCreate(moved)?.Tilt(cavity.Mean, cavity.Variance, []) - logZ ?? double.NaN;
        }

        // Both are of second order. The one-sided form serves at the end of a range.
        double OneSided(double h) => (4 * Rise(h) - Rise(2 * h)) / (2 * h);
        double Estimate(double h) => (Rise(h) - Rise(-h)) / (2 * h) is var central && double.IsFinite(central) ? central
            : OneSided(h) is var forward && double.IsFinite(forward) ? forward : OneSided(-h);

        double size = values[index] == 0 ? 1 : Math.Abs(values[index]), step = FirstStep * size;
        double previous = Estimate(step), best = double.NaN, leastChange = double.PositiveInfinity;
        for (int count = 0; count < Steps && leastChange > Settled; count++)
        {
            double next = Estimate(step /= 4), change = Math.Abs(next - previous) / (Math.Abs(next) + 1 / size);
            (best, leastChange) = change < leastChange ? (next + (next - previous) / 15, change) : (best, leastChange);
            previous = next;
        }

        // Data may be whole numbers or codes, in which there is no derivative, and nothing is learned by one.
        return leastChange <= Accepted ? best : !kind.Parameters[index].CanBeLearned ? 0 : throw new AccuracyException(
            $"log Z of {kind.Create(values)} has no accurate derivative in {kind.Parameters[index].Name} for a cavity "
            + $"with {Cavity.Proper(cavity.Mean, cavity.Variance)}. Hold that parameter fixed, or start it elsewhere.");
    }
}
