using Wick.Numeric.Dense;

namespace Wick.Numeric.Special;

/// <summary>Averages with weights that are given as logs.</summary>
internal sealed class Mixture
{
    private readonly double[] logs;

    public Mixture(IEnumerable<double> logWeights)
    {
        logs = [.. logWeights];
        double largest = logs.Max(), total = logs.Sum(log => Math.Exp(log - largest));
        LogTotal = largest + Math.Log(total);
        Shares = [.. logs.Select(log => Math.Exp(log - largest) / total)];
    }

    public double LogTotal { get; }

    public double[] Shares { get; }

    public double Average(Func<int, double> value) => Shares.Select((share, k) => share * value(k)).Sum();

    public double[] Average(Func<int, IReadOnlyList<double>> vector)
    {
        double[] sum = new double[vector(0).Count];
        for (int k = 0; k < Shares.Length; k++)
        {
            Vectors.AddScaled(sum, Shares[k], [.. vector(k)]);
        }

        return sum;
    }

    /// <summary>How much the log of the total grows if each log weight grows by the given amount.</summary>
    public double LogAverageOfExp(Func<int, double> rise) =>
        Math.Max(new Mixture(logs.Select((log, k) => log - LogTotal + rise(k))).LogTotal, Average(rise));

    /// <summary>
    /// The variances of an average's entries, added, when each log weight has the given standard error.
    /// </summary>
    public double NoiseOfAverage(Func<int, IReadOnlyList<double>> vector, Func<int, double> error)
    {
        double[] centre = Average(vector);
        return Average(k => Shares[k] * error(k) * error(k) * vector(k).Zip(centre, (a, b) => (a - b) * (a - b)).Sum());
    }

    /// <summary>The standard error of <see cref="LogTotal"/>, from independent ones of the log weights.</summary>
    public double StandardError(Func<int, double> error) => Math.Sqrt(Average(k => Shares[k] * error(k) * error(k)));
}
