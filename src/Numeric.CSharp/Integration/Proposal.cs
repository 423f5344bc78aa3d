using Wick.Numeric.Sampling;

namespace Wick.Numeric.Integration;

/// <summary>A distribution to draw points from: a map from the unit cube, and its log density.</summary>
internal sealed class Proposal(Func<double[], double[]> map, Func<double[], double> logDensity)
{
    /// <summary>
    /// The scale of a logistic whose sd is 1.3. Its tails suit the log of an sd, which falls off as slowly.
    /// </summary>
    private const double Scale = 0.72;

    public static Proposal Through(Profile[] profiles) => new(
        unit => [.. unit.Select((share, k) => profiles[k].Quantile(share))],
        z => z.Select((own, k) => profiles[k].LogDensityOfDraws(own)).Sum());

    /// <summary>Independent logistics along a frame's axes, somewhat wider than its Gaussian.</summary>
    public static Proposal About(Frame frame) => new(
        unit => frame.FromAxes(Array.ConvertAll(unit, share => Scale * Math.Log(share / (1 - share)))),
        point => frame.HalfLogDeterminant + frame.ToAxes(point).Select(z => Math.Abs(z) / Scale)
            .Sum(far => -far - 2 * Math.Log(1 + Math.Exp(-far)) - Math.Log(Scale)));

    /// <summary>The log density of a mixture, in which each proposal has its share of the draws.</summary>
    public static double LogDensityOf(List<(Proposal Proposal, int Count)> mixture, double[] point)
    {
        double sum = double.NegativeInfinity, total = 0;
        foreach (var (proposal, count) in mixture)
        {
            (sum, total) = (FactorMath.LogSum(sum, Math.Log(count) + proposal.LogDensity(point), 1), total + count);
        }

        return sum - Math.Log(total);
    }

    /// <summary>A shifted lattice of at least so many points.</summary>
    public double[][] Draw(int count, int size, Random random)
    {
        var lattice = new Lattice(count, size);
        double[][] coordinates = [.. Enumerable.Range(0, size).Select(_ => new double[lattice.Points])];
        for (int k = 0; k < size; k++)
        {
            lattice.Fill(k, 0, random.NextDouble(), coordinates[k]);
        }

        return [.. Enumerable.Range(0, lattice.Points).Select(i => map(Array.ConvertAll(coordinates, own => own[i])))];
    }

    private double LogDensity(double[] point) => logDensity(point);
}
