using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>Weighted draws from a posterior, for predictions that do not rest on the series.</summary>
/// <param name="Points">A column for each draw of x + noise.</param>
/// <param name="Weights">Their weights, which sum to 1.</param>
/// <param name="Noise">The variance of each variable's noise, which may be 0.</param>
/// <param name="Effective">The number of independent draws that would be as informative.</param>
internal sealed record Draws(Block<double> Points, double[] Weights, double[] Noise, double Effective);

/// <summary>Keeps a fixed number of a stream of weighted draws, each in proportion to its weight.</summary>
/// <param name="variables">The variable that each column of deviations belongs to.</param>
/// <param name="centres">What each column is measured from.</param>
/// <param name="places">The number of draws to keep.</param>
/// <param name="random">The source of the choices.</param>
internal sealed class Reservoir(int[] variables, double[] centres, int places, Random random)
{
    private readonly int[] slots = [.. Enumerable.Range(0, places)];

    /// <summary>A column for each kept draw, with the variables in their own order.</summary>
    public Block<double> Points { get; } = Block<double>.Create(variables.Length, places);

    /// <summary>The log of the sum of all weights so far.</summary>
    public double LogTotal { get; private set; } = double.NegativeInfinity;

    /// <summary>Offers the first rows of a block of deviations, one for each log weight.</summary>
    public void Offer(ReadOnlySpan<double> logWeights, Block<double> deviations)
    {
        foreach (double log in logWeights)
        {
            LogTotal = FactorMath.LogSum(LogTotal, log, 1);
        }

        random.Shuffle(slots);
        double position = random.NextDouble();
        for (int k = 0, taken = 0; k < logWeights.Length && double.IsFinite(LogTotal); k++)
        {
            for (position += places * Math.Exp(logWeights[k] - LogTotal); position >= 1 && taken < places; position--)
            {
                Span<double> column = Points.Column(slots[taken++]);
                for (int p = 0; p < column.Length; p++)
                {
                    column[variables[p]] = centres[p] + deviations[k, p];
                }
            }
        }
    }
}
