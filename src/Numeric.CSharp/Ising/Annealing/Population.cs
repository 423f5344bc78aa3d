using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wick.Numeric.Ising.Systems;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Ising.Annealing;

/// <summary>
/// States that were cooled together from infinite temperature, and resampled by weight on the way (population
/// annealing). They find the modes in about their true proportions, which no local method does, and give a rough log Z.
/// </summary>
internal sealed class Population
{
    public const int Size = 256;

    /// <summary>
    /// Up to this standard error, ten or more families survive, and with them every mode of much weight.
    /// </summary>
    private const double HealthyError = 0.3;

    // Heat-bath thresholds, read from a random place for each update. Unlike exp, this is the same at every SIMD width.
    private static readonly double[] Thresholds = ShuffledLogisticQuantiles(1 << 15);

    private readonly SpinSystem system;
    private readonly Random random;
    private readonly double[] shares = [.. Enumerable.Repeat(1.0 / Size, Size)];
    private double[] spins;
    private double[] spare;
    private double[] logWeights = new double[Size];
    private int[] families = [.. Enumerable.Range(0, Size)];

    public Population(
        SpinSystem system,
        int seed,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken,
        int slowness = 1)
    {
        (this.system, random) = (system, new Random(seed));
        (spins, spare) = (new double[system.Count * Size], new double[system.Count * Size]);
        LogZ = system.LogConstant + system.Count * Math.Log(2);

        // The steps have equal thermodynamic length, which totals about 1.5 √N, and together cost less than an EP
        // solve.
        double affordable =
            Math.Max(5e6, Math.Pow(system.Count, 3) / 200) / (system.Bonds.Length + 4.0 * system.Count + 1);
        double steps = slowness * Math.Min(5.0 * system.Count + 20, Math.Max(100, affordable));
        int step = 0;
        double length = 1.5 * Math.Sqrt(system.Count + 1) / steps;
        for (double beta = 0; beta < 1;)
        {
            cancellationToken.ThrowIfCancellationRequested();
            progress?.Report(new InferenceProgress("annealing", step, Math.Min(1, step++ / steps)));
            Sweep(beta);
            double rise = Math.Min(length / LogWeightDeviation(), beta > 0 ? beta : 1);
            Reweigh(Math.Min(rise, 1 - beta));
            beta += rise;
            if (TensorPrimitives.SumOfSquares(shares) * Size > 1.5 || beta >= 1)
            {
                StandardError = FamilyError();
                Resample();
            }
        }

        Sweep(1);

        // Each state stands for itself and its mirror image, in their exact proportions, so even a faint mirror mode
        // shows.
        double[] balance = new double[Size];
        for (int spin = 0; spin < system.Count; spin++)
        {
            TensorPrimitives.MultiplyAdd(Row(spin), system.Fields[spin], balance, balance);
        }

        balance = Array.ConvertAll(balance, Math.Tanh);
        Mean = [.. Enumerable.Range(0, system.Count).Select(spin => TensorPrimitives.Dot(Row(spin), balance) / Size)];
        MeanSquare = TensorPrimitives.SumOfSquares(balance) / Size;
    }

    /// <summary>The log of an estimate of Z.</summary>
    public double LogZ { get; private set; }

    /// <summary>
    /// The standard error of <see cref="LogZ"/>. Near 1, one family has taken over and the error may be larger.
    /// </summary>
    public double StandardError { get; }

    /// <summary>
    /// What may hide in modes that died out with their families, and that no comparison with these states can show.
    /// </summary>
    public double ErrorFromLostModes => Math.Max(0, StandardError - HealthyError);

    public double[] Mean { get; }

    /// <summary>The mean square of the values whose average is a spin's <see cref="Mean"/>.</summary>
    public double MeanSquare { get; }

    /// <summary>The mean of the product of two spins.</summary>
    public double Product(int first, int second) => TensorPrimitives.Dot(Row(first), Row(second)) / Size;

    /// <summary>The heaviest state.</summary>
    public double[] Best()
    {
        int best = TensorPrimitives.IndexOfMax<double>(logWeights);
        return [.. Enumerable.Range(0, system.Count).Select(spin => Row(spin)[best])];
    }

    /// <summary>One spin's value in each state.</summary>
    public Span<double> Row(int spin) => spins.AsSpan(spin * Size, Size);

    private static double[] ShuffledLogisticQuantiles(int count)
    {
        double[] quantiles = [.. Enumerable.Range(0, count).Select(i => Math.Atanh((2.0 * i + 1) / count - 1))];
        new Random(0).Shuffle(quantiles);
        return [.. quantiles, .. quantiles[..Size]];
    }

    private Span<double> NextThresholds() => Thresholds.AsSpan(random.Next(Thresholds.Length - Size), Size);

    /// <summary>Redraws each spin given the others, and then chooses between each state and its mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(double beta)
    {
        Span<Vector<double>> all = AsVectors(spins), totals = AsVectors(logWeights);
        Span<double> fieldTerms = stackalloc double[Size];
        Span<Vector<double>> fields = AsVectors(stackalloc double[Size]), odd = AsVectors(fieldTerms);
        for (int spin = 0; spin < system.Count; spin++)
        {
            var own = new Vector<double>(system.Fields[spin]);
            fields.Fill(own);
            foreach ((int other, double coupling) in system.Neighbors[spin])
            {
                Span<Vector<double>> neighbor = all.Slice(other * fields.Length, fields.Length);
                var weight = new Vector<double>(coupling);
                for (int k = 0; k < neighbor.Length; k++)
                {
                    fields[k] += weight * neighbor[k];
                }
            }

            Span<Vector<double>> row = all.Slice(spin * fields.Length, fields.Length);
            Span<Vector<double>> thresholds = AsVectors(NextThresholds());
            for (int k = 0; k < row.Length; k++)
            {
                Vector<double> value = Vector.CopySign(Vector<double>.One, fields[k] * beta - thresholds[k]);
                totals[k] += (value - row[k]) * fields[k];
                odd[k] += own * value;
                row[k] = value;
            }
        }

        Span<double> flips = stackalloc double[Size], noise = NextThresholds();
        for (int state = 0; state < Size; state++)
        {
            flips[state] = Math.CopySign(1, beta * fieldTerms[state] - noise[state]);
            logWeights[state] += (flips[state] - 1) * fieldTerms[state];
        }

        for (int spin = 0; spin < system.Count; spin++)
        {
            TensorPrimitives.Multiply(Row(spin), flips, Row(spin));
        }
    }

    private double LogWeightDeviation()
    {
        double mean = 0, variance = 0;
        for (int state = 0; state < Size; state++)
        {
            mean += shares[state] * logWeights[state];
        }

        for (int state = 0; state < Size; state++)
        {
            variance += shares[state] * (logWeights[state] - mean) * (logWeights[state] - mean);
        }

        return Math.Sqrt(variance);
    }

    private void Reweigh(double rise)
    {
        double largest = TensorPrimitives.Max(logWeights), total = 0;
        for (int state = 0; state < Size; state++)
        {
            total += shares[state] *= Math.Exp(rise * (logWeights[state] - largest));
        }

        TensorPrimitives.Divide(shares, total, shares);
        LogZ += rise * largest + Math.Log(total);
    }

    /// <summary>
    /// The descendants of different first states are nearly independent, so their shares give the variance.
    /// </summary>
    private double FamilyError()
    {
        double[] totals = new double[Size];
        for (int state = 0; state < Size; state++)
        {
            totals[families[state]] += shares[state];
        }

        return Math.Sqrt(totals.Sum(total => (total - 1.0 / Size) * (total - 1.0 / Size)));
    }

    /// <summary>Systematic resampling.</summary>
    private void Resample()
    {
        int[] sources = new int[Size];
        double offset = random.NextDouble(), reached = shares[0];
        for (int state = 0, source = 0; state < Size; state++)
        {
            while (reached * Size < state + offset && source < Size - 1)
            {
                reached += shares[++source];
            }

            sources[state] = source;
        }

        for (int start = 0; start < spins.Length; start += Size)
        {
            for (int state = 0; state < Size; state++)
            {
                spare[start + state] = spins[start + sources[state]];
            }
        }

        (spins, spare) = (spare, spins);
        logWeights = [.. sources.Select(source => logWeights[source])];
        families = [.. sources.Select(source => families[source])];
        Array.Fill(shares, 1.0 / Size);
    }
}
