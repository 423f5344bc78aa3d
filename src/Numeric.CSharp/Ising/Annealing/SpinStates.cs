using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wick.Numeric.Ising.Systems;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Ising.Annealing;

/// <summary>
/// Many states of one system, side by side, and the heat-bath moves that keep the distribution exp(β × log weight).
/// </summary>
internal sealed class SpinStates(SpinSystem system, Random random)
{
    public const int Size = 256;

    // Read from a random place for each update. Unlike exp, this is the same at every SIMD width.
    private static readonly double[] Thresholds = ShuffledLogisticQuantiles(1 << 15);

    private readonly double[] spins = new double[system.Count * Size];
    private readonly double[] fields = new double[Size];
    private readonly double[] gains = new double[Size];
    private readonly bool[] inGroup = new bool[system.Count];
    private readonly Neighbor[] outside = new Neighbor[system.Count];

    /// <summary>Each state's log weight, less the system's constant. A first sweep fills the states.</summary>
    public double[] LogWeights { get; } = new double[Size];

    /// <summary>One spin's value in each state.</summary>
    public Span<double> Row(int spin) => spins.AsSpan(spin * Size, Size);

    /// <summary>Σ θᵢ xᵢ for each state: half of what its log weight has above its mirror image's.</summary>
    public double[] FieldTerms()
    {
        double[] terms = new double[Size];
        for (int spin = 0; spin < system.Count; spin++)
        {
            AddScaled(terms, system.Fields[spin], Row(spin));
        }

        return terms;
    }

    /// <summary>Redraws each spin given the others. Returns the number of flips in all the states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sweep(double beta)
    {
        Span<Vector<double>> totals = AsVectors(LogWeights), local = AsVectors(fields);
        Vector<double> moved = Vector<double>.Zero;
        for (int spin = 0; spin < system.Count; spin++)
        {
            SumFields(system.Fields[spin], system.Neighbors[spin]);
            Span<Vector<double>> row = AsVectors(Row(spin)), thresholds = AsVectors(NextThresholds());
            for (int k = 0; k < row.Length; k++)
            {
                Vector<double> value = Vector.CopySign(Vector<double>.One, local[k] * beta - thresholds[k]);
                Vector<double> change = value - row[k];
                totals[k] += change * local[k];
                moved += Vector.Abs(change);
                row[k] = value;
            }
        }

        return Vector.Sum(moved) / 2;
    }

    /// <summary>
    /// Chooses between each state and that with a group of spins flipped. Returns the number of flips.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Flip(ReadOnlySpan<int> group, double beta)
    {
        Array.Clear(gains);
        foreach (int spin in group)
        {
            inGroup[spin] = true;
        }

        foreach (int spin in group)
        {
            int count = 0;
            foreach (Neighbor neighbor in system.Neighbors[spin])
            {
                outside[count] = neighbor;
                count += inGroup[neighbor.Spin] ? 0 : 1;
            }

            SumFields(system.Fields[spin], outside.AsSpan(0, count));
            AddProduct(gains, fields, Row(spin), 1);
        }

        double flips = ChooseSigns(gains, beta);
        foreach (int spin in group)
        {
            inGroup[spin] = false;
            Multiply(Row(spin), Row(spin), gains, 1);
        }

        return flips * group.Length;
    }

    /// <summary>Chooses between each state and its mirror image.</summary>
    public void Mirror(double beta)
    {
        double[] signs = FieldTerms();
        ChooseSigns(signs, beta);
        for (int spin = 0; spin < system.Count; spin++)
        {
            Multiply(Row(spin), Row(spin), signs, 1);
        }
    }

    /// <summary>Replaces each state by a copy of its source.</summary>
    public void Select(int[] sources)
    {
        for (int spin = 0; spin <= system.Count; spin++)
        {
            Span<double> row = spin < system.Count ? Row(spin) : LogWeights;
            row.CopyTo(fields);
            for (int state = 0; state < Size; state++)
            {
                row[state] = fields[sources[state]];
            }
        }
    }

    private static double[] ShuffledLogisticQuantiles(int count)
    {
        double[] quantiles = [.. Enumerable.Range(0, count).Select(i => Math.Atanh((2.0 * i + 1) / count - 1))];
        new Random(0).Shuffle(quantiles);
        return [.. quantiles, .. quantiles[..Size]];
    }

    private Span<double> NextThresholds() => Thresholds.AsSpan(random.Next(Thresholds.Length - Size), Size);

    /// <summary>
    /// Replaces the part of each log weight that a flip would negate by −1 to flip or 1 to stay, and counts the −1s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ChooseSigns(double[] oddParts, double beta)
    {
        Span<Vector<double>> parts = AsVectors(oddParts), totals = AsVectors(LogWeights);
        Span<Vector<double>> thresholds = AsVectors(NextThresholds());
        for (int k = 0; k < parts.Length; k++)
        {
            Vector<double> sign = Vector.CopySign(Vector<double>.One, parts[k] * beta - thresholds[k]);
            totals[k] += (sign - Vector<double>.One) * parts[k];
            parts[k] = sign;
        }

        return (Size - TensorPrimitives.Sum<double>(oddParts)) / 2;
    }

    /// <summary>
    /// Sums a local field in each state, eight registers at a time. The products are exact, so fusing changes nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumFields(double own, ReadOnlySpan<Neighbor> neighbors)
    {
        Span<Vector<double>> all = AsVectors(spins), sums = AsVectors(fields);
        for (int k = 0; k < sums.Length; k += 8)
        {
            Vector<double> a = new(own), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
            foreach (Neighbor neighbor in neighbors)
            {
                Span<Vector<double>> x = all.Slice(neighbor.Spin * sums.Length + k, 8);
                var coupling = new Vector<double>(neighbor.Coupling);
                a = Vector.MultiplyAddEstimate(coupling, x[0], a);
                b = Vector.MultiplyAddEstimate(coupling, x[1], b);
                c = Vector.MultiplyAddEstimate(coupling, x[2], c);
                d = Vector.MultiplyAddEstimate(coupling, x[3], d);
                e = Vector.MultiplyAddEstimate(coupling, x[4], e);
                f = Vector.MultiplyAddEstimate(coupling, x[5], f);
                g = Vector.MultiplyAddEstimate(coupling, x[6], g);
                h = Vector.MultiplyAddEstimate(coupling, x[7], h);
            }

            Span<Vector<double>> to = sums.Slice(k, 8);
            (to[0], to[1], to[2], to[3], to[4], to[5], to[6], to[7]) = (a, b, c, d, e, f, g, h);
        }
    }
}
