using System.Numerics;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>Sums triangles through the matrix products ρ^ab diag(κ) ρ^ac, in about N³ operations each.</summary>
internal sealed class DenseTriangles(
    DenseCorrelations correlations, double[][] kappa, CancellationToken cancellationToken)
{
    private const int PanelWidth = 480;

    /// <summary>The rows of a product that are formed at once, which bounds the memory: whole panels.</summary>
    private const int BandHeight = 5 * PanelWidth;

    /// <summary>From this size on, products run in single precision: six digits are plenty for an estimate.</summary>
    private const int SinglePrecisionSize = 300;

    /// <summary>Smaller entries are dropped, since their products would be subnormal, and slow.</summary>
    private const double Negligible = 1e-18;

    private int Size => correlations.Size;

    public double[][] Sum(Triangle[] triangles, Action<int> finished) => Size < SinglePrecisionSize
        ? Sum(triangles, new Room<double>(Size, (c, a, b) => Product.Multiply(c, a, b)), finished)
        : Sum(
            triangles, new Room<float>(Size, (c, a, b) => Product.MultiplyPacked(c, a, b, 1, false, Shape.Full)),
            finished);

    private double[][] Sum<T>(Triangle[] triangles, Room<T> room, Action<int> finished)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var bySite = new double[triangles.Length][];
        for (int first = 0, done = 0; first < triangles.Length; first++)
        {
            if (bySite[first] is not null)
            {
                continue;
            }

            // Triangles that differ only in their third side share a product.
            List<Closing> group = [];
            for (int k = first; k < triangles.Length; k++)
            {
                if (triangles[k].AB == triangles[first].AB && triangles[k].AC == triangles[first].AC)
                {
                    group.Add(new Closing(triangles[k], bySite[k] = new double[Size]));
                }
            }

            SumGroup(group, room);
            finished(done += group.Count);
        }

        return bySite;
    }

    /// <summary>Forms P = ρ^ab diag(κ) ρ^ac a panel at a time, and closes each triangle on it.</summary>
    private void SumGroup<T>(List<Closing> group, Room<T> room)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = Size, ab = group[0].Triangle.AB, ac = group[0].Triangle.AC;

        // Each side takes the root of κ, which keeps both within the range of single precision.
        double[] root = Array.ConvertAll(kappa[ab + ac], value => Math.Sqrt(Math.Abs(value)));
        double[] signedRoot =
            Array.ConvertAll(kappa[ab + ac], value => Math.CopySign(Math.Sqrt(Math.Abs(value)), value));
        var (lefts, rights, products) = (room.Lefts, room.Rights, room.Products);
        for (int band = 0; band < n; band += BandHeight)
        {
            // Of a symmetric product, the rows above a panel are skipped and those below it count twice.
            int end = Math.Min(n, band + BandHeight);
            Fill(lefts.Slice(0, 0, n, end - band), ab, root, band);
            for (int first = 0; first < (ab == ac ? end : n); first += PanelWidth)
            {
                cancellationToken.ThrowIfCancellationRequested();
                int width = Math.Min(PanelWidth, n - first), top = ab == ac ? Math.Max(band, first) : band;
                Block<T> right = rights.Slice(0, 0, n, width), product = products.Slice(0, 0, end - top, width);
                Fill(right, ac, signedRoot, first);
                room.Multiply(product, lefts.Transposed.Slice(top - band, 0, end - top, n), right);
                foreach (Closing closing in group)
                {
                    Close(closing, product, first, top);
                }
            }
        }
    }

    /// <summary>Writes columns of diag(scale) ρ^exponent, from column <paramref name="first"/> on.</summary>
    private void Fill<T>(Block<T> target, int exponent, double[] scale, int first)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Workers.ForRanges(target.Columns, 32, 40.0 * target.Rows * target.Columns, (from, to) =>
        {
            var power = new double[Size];
            for (int j = from; j < to; j++)
            {
                correlations.Power(exponent, first + j, 0, power);
                Span<T> column = target.Column(j);
                for (int i = 0; i < power.Length; i++)
                {
                    double value = power[i] * scale[i];
                    column[i] = Math.Abs(value) < Negligible ? T.Zero : T.CreateTruncating(value);
                }
            }
        });

    private void Close<T>(Closing closing, Block<T> product, int first, int top)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (ab, ac, bc) = closing.Triangle;
        double[] kappaB = kappa[ab + bc], kappaC = kappa[ac + bc], power = new double[product.Rows];
        int mirroredFrom = ab == ac ? Math.Max(0, first + product.Columns - top) : product.Rows;
        for (int j = 0; j < product.Columns; j++)
        {
            correlations.Power(bc, first + j, top, power);
            Span<T> column = product.Column(j);
            for (int i = 0; i < power.Length; i++)
            {
                power[i] *= double.CreateTruncating(column[i]);
            }

            closing.BySite[first + j] += kappaC[first + j] * Vectors.Dot(power, kappaB.AsSpan(top));
            Vectors.AddProduct(
                closing.BySite.AsSpan(top + mirroredFrom), power.AsSpan(mirroredFrom),
                kappaB.AsSpan(top + mirroredFrom), kappaC[first + j]);
        }
    }

    private sealed record Closing(Triangle Triangle, double[] BySite);

    /// <summary>The panels that every group uses in turn, and the product in their precision.</summary>
    private sealed class Room<T>(int size, Action<Block<T>, Block<T>, Block<T>> multiply)
        where T : unmanaged
    {
        public Block<T> Lefts { get; } = Block<T>.Create(size, Math.Min(size, BandHeight));

        public Block<T> Rights { get; } = Block<T>.Create(size, Math.Min(size, PanelWidth));

        public Block<T> Products { get; } = Block<T>.Create(Math.Min(size, BandHeight), Math.Min(size, PanelWidth));

        public Action<Block<T>, Block<T>, Block<T>> Multiply => multiply;
    }
}
