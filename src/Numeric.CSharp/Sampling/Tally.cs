using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Sums of weights and of weighted deviations, kept relative to the largest weight so that nothing overflows.
/// </summary>
internal sealed class Tally(int variables)
{
    private readonly double[] sums = new double[variables];
    private readonly double[] squares = new double[variables];
    private double logUnit = double.MinValue;
    private double weight;
    private double squaredWeight;
    private long draws;

    /// <summary>The log of the mean weight.</summary>
    public double LogMean => logUnit + Math.Log(weight / draws);

    /// <summary>The number of equally weighted draws that would be as informative.</summary>
    public double EffectiveDraws => weight > 0 ? weight * weight / squaredWeight : 0;

    public double Mean(int variable) => sums[variable] / weight;

    public double Variance(int variable) => Math.Max(squares[variable] / weight - Mean(variable) * Mean(variable), 0);

    /// <summary>Adds the first rows of a block of deviations, one for each log weight.</summary>
    public void Add(ReadOnlySpan<double> logWeights, Block<double> deviations)
    {
        double highest = logUnit;
        foreach (double log in logWeights)
        {
            highest = Math.Max(highest, log);
        }

        Rescale(highest);
        double[] weights = new double[logWeights.Length], weighted = new double[logWeights.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] = Math.Exp(logWeights[k] - logUnit);
        }

        draws += weights.Length;
        weight += Vectors.Sum(weights);
        squaredWeight += Vectors.Dot(weights, weights);
        for (int i = 0; i < variables; i++)
        {
            Span<double> column = deviations.Column(i);
            Vectors.Multiply(weighted, weights, column, 1);
            sums[i] += Vectors.Dot(weights, column);
            squares[i] += Vectors.Dot(weighted, column);
        }
    }

    public void Add(Tally other)
    {
        Rescale(Math.Max(logUnit, other.logUnit));
        double ratio = Math.Exp(other.logUnit - logUnit);
        draws += other.draws;
        weight += ratio * other.weight;
        squaredWeight += ratio * ratio * other.squaredWeight;
        Vectors.AddScaled(sums, ratio, other.sums);
        Vectors.AddScaled(squares, ratio, other.squares);
    }

    private void Rescale(double newLogUnit)
    {
        double ratio = Math.Exp(logUnit - newLogUnit);
        (logUnit, weight, squaredWeight) = (newLogUnit, weight * ratio, squaredWeight * ratio * ratio);
        for (int i = 0; i < variables; i++)
        {
            sums[i] *= ratio;
            squares[i] *= ratio;
        }
    }
}
