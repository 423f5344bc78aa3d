using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// The correlations of q along a chain. Each state is whitened, z = W (s − E s), with z₀ as the standardized variable.
/// The link Gₙ = Cov(zₙ, zₙ₋₁) then gives ρₘₙ = (Gₙ ⋯ Gₘ₊₁)₀₀. No link lengthens a vector, so nothing in a tensor
/// power of this product cancels, as it would to the sixth power in the state's own coordinates.
/// </summary>
internal sealed unsafe class Links
{
    /// <summary>A state with less than this share of its filtered variance left has only rounding.</summary>
    private const double LeastPivot = 1e-14;

    /// <summary>The steps that all searches for the closest variable may take together, each way.</summary>
    private const int SearchSteps = 10_000_000;
    private const int FewestSearchSteps = 4;

    /// <summary>A search ends when no later ρ² can be larger than the best by this share.</summary>
    private const double SearchTolerance = 1e-9;

    /// <summary>Smaller correlations are zero, before their powers can become subnormal and slow.</summary>
    private const double Negligible = 1e-40;

    /// <summary>A column for each position, and one more. The first and the last are zero.</summary>
    private readonly Block<double> links;
    private int[]? positions;

    public Links(KalmanFilter filter, Sites sites, CancellationToken cancellationToken)
    {
        (Size, Order) = (filter.Chain.System.Size, filter.Chain.Order);
        links = Block<double>.Create(Size * Size, Length + 1);
        double* later = stackalloc double[Size * Size];
        Smoother.Walk(filter, sites, new Writer(links, later), cancellationToken);
    }

    /// <summary>The number of states.</summary>
    public int Size { get; }

    /// <summary>The variable at each position.</summary>
    public int[] Order { get; }

    public int Length => Order.Length;

    /// <summary>The matrix that carries covariances into a position, for a walk in a direction of 1 or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Into(int position, int direction, Span<double> scratch)
    {
        if (direction > 0)
        {
            return links.Column(position);
        }

        Span<double> link = links.Column(position + 1);
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
            {
                scratch[i * Size + j] = link[j * Size + i];
            }
        }

        return scratch;
    }

    /// <summary>Writes the column of C for a variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Column(int variable, Span<double> column)
    {
        int position = (positions ??= IndexLists.Inverse(Order))[variable];
        column.Clear();
        column[Order[position]] = 1;
        double* carried = stackalloc double[2 * Size];
        for (int direction = -1; direction <= 1; direction += 2)
        {
            Restart(carried);
            for (int next = position + direction; Carry(carried, next, direction) > 0; next += direction)
            {
                column[Order[next]] = carried[0];
            }
        }
    }

    /// <summary>
    /// The largest ρ² between each variable and another. The length of the carried vector bounds all that follow. In a
    /// long chain the search also ends after a few neighbours, which errs on the low side.
    /// </summary>
    public double[] Closest(CancellationToken cancellationToken)
    {
        var closest = new double[Length];
        Workers.ForRanges(Length, Chain.Stretch, 1000.0 * Size * Size * Length, (from, to) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int position = from; position < to; position++)
            {
                closest[Order[position]] = ClosestTo(position);
            }
        });
        return closest;
    }

    /// <summary>Draws of the standardized variables from one on: zₙ = Gₙ zₙ₋₁ + noise of variance I − Gₙ Gₙᵀ.</summary>
    public Block<double> Draw(int first, int count, Random random)
    {
        Block<double> draws = Block<double>.Create(Length - first, count), state = Block<double>.Create(Size, count);
        for (int position = 0; position < Length; position++)
        {
            Block<double> link = new(links.Data, position * links.ColumnStride, Size, Size, Size, 1);
            var noise = Block<double>.Create(Size, Size);
            Product.Multiply(noise, link, link.Transposed, -1);
            for (int i = 0; i < Size; i++)
            {
                noise[i, i] = Math.Max(0, 1 + noise[i, i]);
            }

            // The largest variance is taken first, since a small one may be all rounding.
            Block<double> root = PivotedCholesky.Leading(
                noise.Diagonal(), (j, column) => noise.Column(j).CopyTo(column.Column(0)), Size, CancellationToken.None,
                left => Array.IndexOf(left, left.Max())).Root;
            Block<double> next = Normals.Times(root, count, random);
            Product.Multiply(next, link, state, accumulate: true);
            state = next;
            if (Order[position] >= first)
            {
                state.Slice(0, 0, 1, count).CopyTo(draws.Slice(Order[position] - first, 0, 1, count));
            }
        }

        return draws;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ClosestTo(int position)
    {
        int steps = Math.Max(FewestSearchSteps, SearchSteps / Length);
        double* carried = stackalloc double[2 * Size];
        double best = 0;
        for (int direction = -1; direction <= 1; direction += 2)
        {
            Restart(carried);
            double bound = 1;
            for (int step = 1; step <= steps && bound > best * (1 + SearchTolerance); step++)
            {
                bound = Carry(carried, position + step * direction, direction);
                best = double.MaxNative(best, carried[0] * carried[0]);
            }
        }

        return best;
    }

    private void Restart(double* carried)
    {
        for (int i = 0; i < Size; i++)
        {
            carried[i] = i == 0 ? 1 : 0;
        }
    }

    /// <summary>Carries a vector, with scratch space behind it, into a position. Returns its squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Carry(double* carried, int position, int direction)
    {
        int d = Size;
        fixed (double* link = links.Column(direction > 0 ? position : position + 1))
        {
            for (int i = 0; i < d; i++)
            {
                carried[d + i] = Small.Dot(d, direction > 0 ? link + i * d : link + i, direction > 0 ? 1 : d, carried);
            }
        }

        double square = 0;
        for (int i = 0; i < d; i++)
        {
            carried[i] = carried[d + i];
            square += carried[i] * carried[i];
        }

        return square > Negligible * Negligible ? square : 0;
    }

    /// <summary>
    /// With P after a position's site and H = I − P N, its state has the covariance H P under q, and
    /// Gₙ = (W H J A)ₙ (P Wᵀ)ₙ₋₁. The first factor waits in <paramref name="later"/> for the second.
    /// </summary>
    private readonly struct Writer(Block<double> links, double* later) : Smoother.IVisitor
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Before(in Smoother.Place place)
        {
            int d = place.Size;
            double* filtered = stackalloc double[4 * d * d];
            double* kept = filtered + d * d, whitening = kept + d * d, product = whitening + d * d;
            KalmanFilter.Observe(d, filtered, place.Covariance, place.Precision, place.Share);
            Small.MultiplyTransposed(d, kept, filtered, place.Curvature);
            for (int k = 0; k < d * d; k++)
            {
                kept[k] = -kept[k];
            }

            for (int i = 0; i < d; i++)
            {
                kept[i * d + i] += 1;
            }

            Small.MultiplyTransposed(d, product, kept, filtered);
            Whiten(d, whitening, product, filtered);
            Small.MultiplyTransposed(d, product, whitening, filtered);
            fixed (double* link = links.Column(place.Position + 1))
            {
                Small.MultiplyTransposed(d, link, later, product);
                for (int k = 0; k < d * d; k++)
                {
                    link[k] = Math.Abs(link[k]) < Negligible ? 0 : Math.Clamp(link[k], -1, 1);
                }
            }

            Small.Multiply(d, product, whitening, kept);
            for (int i = 0; i < d; i++)
            {
                product[i * d] = Small.Dot(d, product + i * d, 1, place.Column);
            }

            Small.Multiply(d, later, product, place.Transition);
        }

        public void After(in Smoother.Place place)
        {
        }

        /// <summary>Writes the inverse of a Cholesky factor into zeros, by Gram and Schmidt's method.</summary>
        private static void Whiten(int d, double* rows, double* covariance, double* filtered)
        {
            for (int i = 0; i < d; i++)
            {
                double* row = rows + i * d;
                double pivot = covariance[i * d + i];
                row[i] = 1;
                for (int k = 0; k < i; k++)
                {
                    double overlap = Small.Dot(k + 1, covariance + i, d, rows + k * d);
                    pivot -= overlap * overlap;
                    for (int j = 0; j <= k; j++)
                    {
                        row[j] -= overlap * rows[k * d + j];
                    }
                }

                double least = i == 0 ? 0 : LeastPivot * Math.Abs(filtered[i * d + i]);
                double scale = pivot > least ? 1 / Math.Sqrt(pivot) : 0;
                for (int j = 0; j <= i; j++)
                {
                    row[j] *= scale;
                }
            }
        }
    }
}
