using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Sums of weights and of weighted deviations, kept relative to the largest weight so that nothing overflows.
/// </summary>
internal sealed class Tally(int variables, bool withCovariance = false)
{
    private readonly Block<double>? products = withCovariance ? Block<double>.Create(variables, variables) : null;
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

    public Block<double>? Covariance()
    {
        Block<double>? covariance = products?.Clone();
        for (int j = 0; j < variables && covariance is { } matrix; j++)
        {
            for (int i = j; i < variables; i++)
            {
                matrix[i, j] = matrix[j, i] = matrix[i, j] / weight - Mean(i) * Mean(j);
            }
        }

        return covariance;
    }

    /// <summary>Adds the first rows of a block of deviations, one for each log weight.</summary>
    public void Add(ReadOnlySpan<double> logWeights, Block<double> deviations)
    {
        double highest = logUnit;
        foreach (double log in logWeights)
        {
            highest = Math.Max(highest, log);
        }

        Rescale(highest);
        var weights = new double[logWeights.Length];
        var weighted = Block<double>.Create(weights.Length, products is null ? 1 : variables);
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] = Math.Exp(logWeights[k] - logUnit);
        }

        draws += weights.Length;
        weight += Vectors.Sum(weights);
        squaredWeight += Vectors.Dot(weights, weights);
        for (int i = 0; i < variables; i++)
        {
            Span<double> column = deviations.Column(i), product = weighted.Column(products is null ? 0 : i);
            Vectors.Multiply(product, weights, column, 1);
            sums[i] += Vectors.Dot(weights, column);
            squares[i] += Vectors.Dot(product, column);
        }

        if (products is { } matrix)
        {
            Block<double> counted = deviations.Slice(0, 0, weights.Length, variables);
            Product.Multiply(matrix, weighted.Transposed, counted, 1, true, Shape.LowerC);
        }
    }

    /// <summary>Adds another tally, which must have no covariance.</summary>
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

        foreach (ref double entry in (products?.Data ?? []).AsSpan())
        {
            entry *= ratio;
        }
    }
}
