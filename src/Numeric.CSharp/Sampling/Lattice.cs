using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Quasi-random points: coordinate d of point k is k zᵈ / n modulo 1, shifted at random and folded. Each point is
/// uniform, so estimates stay unbiased, and together they fill the first coordinates far more evenly than random ones.
/// </summary>
/// <remarks>
/// The generator z is chosen a component at a time (Nuyens and Cools), so no table is needed for any n.
/// </remarks>
internal sealed class Lattice
{
    /// <summary>The golden ratio less 1. Its multiples modulo 1 are evenly spread, however many are taken.</summary>
    public const double GoldenStep = 0.6180339887498949;

    private const int MostCandidates = 512;

    /// <summary>Later coordinates matter too little for a search to pay.</summary>
    private const int SearchedCoordinates = 128;

    /// <summary>Up to this size the search takes as long as the draws, and a batch of problems repeats it.</summary>
    private const int MostKept = 256;

    private static readonly ConcurrentDictionary<(int Points, int Dimensions), Lattice> Kept = [];

    private readonly int[] generator;

    /// <summary>A lattice of at least the given number of points.</summary>
    public Lattice(int leastPoints, int dimensions)
    {
        int n = Math.Max(leastPoints, 3);
        while (!IsPrime(n))
        {
            n++;
        }

        Points = n;
        generator = new int[dimensions];

        // The worst-case error is the mean over the points of ∏ (1 + weightᵈ B₂(coordinate d)). With points and
        // generators listed as powers of a primitive root, each candidate's B₂ is one table, shifted. Point n − k
        // mirrors point k.
        int half = n / 2;
        int[] powers = PowersOfPrimitiveRoot(n);
        double[] table = new double[2 * half], product = new double[half];
        for (int k = 0; k < half; k++)
        {
            double x = (double)powers[k] / n;
            table[k] = table[half + k] = 2 * Math.PI * Math.PI * (1.0 / 6 - x * (1 - x));
            product[k] = 1;
        }

        var random = new Random(n);
        for (int d = 0; d < dimensions; d++)
        {
            int first = random.Next(half), best = first;
            double least = double.PositiveInfinity;
            for (int k = 0; k < Math.Min(half, MostCandidates) && d < SearchedCoordinates; k++)
            {
                int candidate = (first + k) % half;
                if (Vectors.Dot(product, table.AsSpan(candidate, half)) is var error && error < least)
                {
                    (least, best) = (error, candidate);
                }
            }

            generator[d] = powers[best];
            Vectors.AddProduct(product, product, table.AsSpan(best, half), 0.1 / (1 + d));
        }
    }

    public int Points { get; }

    /// <summary>The same lattice, which is searched for only once if it is small.</summary>
    public static Lattice Of(int leastPoints, int dimensions) => leastPoints > MostKept || dimensions > MostKept
        ? new(leastPoints, dimensions)
        : Kept.GetOrAdd((leastPoints, dimensions), key => new(key.Points, key.Dimensions));

    /// <summary>One coordinate of consecutive points, strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int dimension, int firstPoint, double shift, Span<double> values)
    {
        // Products of whole numbers are exact in doubles here, so each point has only the rounding of one division.
        int n = Points, step = generator[dimension];
        Vector<double> places = Vector.CreateSequence((double)((long)firstPoint * step % n), step);
        Vector<double> one = Vector<double>.One, stride = new((long)step * Vector<double>.Count % n);
        for (int k = 0; k < values.Length; k += Vector<double>.Count, places += stride)
        {
            Vector<double> x = places / n + new Vector<double>(shift);
            x = new Vector<double>(1e-15) + Vector.Abs((x - Vector.Floor(x)) * 2 - one) * (1 - 2e-15);
            if (k + Vector<double>.Count <= values.Length)
            {
                x.CopyTo(values[k..]);
                continue;
            }

            for (int lane = k; lane < values.Length; lane++)
            {
                values[lane] = x[lane - k];
            }
        }
    }

    /// <summary>1, g, g², … modulo a prime, for the least g whose powers run through every residue but zero.</summary>
    private static int[] PowersOfPrimitiveRoot(int prime)
    {
        var powers = new int[prime - 1];
        for (int root = 2, count = 0; count < powers.Length; root++)
        {
            long power = 1;
            for (count = 0; count == 0 || power != 1; power = power * root % prime)
            {
                powers[count++] = (int)power;
            }
        }

        return powers;
    }

    private static bool IsPrime(int n)
    {
        int divisor = 2;
        while (divisor * divisor <= n && n % divisor != 0)
        {
            divisor++;
        }

        return divisor * divisor > n;
    }
}
