using System.Runtime.CompilerServices;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// Σ over a and b of A(a) B(b) ρ_ab^AB ρ_ac^AC ρ_bc^BC, exactly and for every c, in a pass each way along a chain.
/// </summary>
/// <remarks>
/// A pass carries three tensors: the open legs of every a so far, those of every b, and those of every pair of them.
/// Passing a b, it ends AB legs of the first tensor there, and adds the rest to the third along with b's own BC legs;
/// and likewise for an a. A c that follows both reads the third tensor. One between them joins the AB legs of a tensor
/// from each direction.
/// </remarks>
internal sealed class ChainTriangle
{
    private readonly Links links;
    private readonly Func<int, double> pairDiagonal;
    private readonly Vertex first, second;
    private readonly SymmetricPower pairs;
    private readonly double[] scratch;

    /// <param name="links">The chain.</param>
    /// <param name="triangle">The exponents.</param>
    /// <param name="a">A.</param>
    /// <param name="b">B.</param>
    /// <param name="pairDiagonal">The term of a = b, in place of A(a) B(a) ρ_aa^AB.</param>
    public ChainTriangle(Links links, Triangle triangle, double[] a, double[] b, Func<int, double> pairDiagonal)
    {
        var (ab, ac, bc) = triangle;
        (this.links, this.pairDiagonal, scratch) = (links, pairDiagonal, new double[links.Size * links.Size]);
        first = new Vertex(links.Size, a, ab, ac, bc, 0);
        second = ac == bc && a == b ? first : new Vertex(links.Size, b, ab, bc, ac, first.End);
        pairs = SymmetricPower.Create(links.Size, ac + bc);
    }

    /// <summary>The sums, with <paramref name="sideDiagonal"/> as ρ_cc on the two sides that meet at c.</summary>
    public double[] Sum(Func<int, double> sideDiagonal, CancellationToken cancellationToken)
    {
        // The forward tensors are kept only at the start of each stretch, and found again when the way back needs them.
        int width = second.End, stretches = (links.Length - 1) / Chain.Stretch + 1;
        double[] sums = new double[links.Length], open = new double[width], closing = new double[pairs.Length];
        double[] starts = new double[stretches * width], ahead = new double[Chain.Stretch * width];
        for (int stretch = 0; stretch < stretches; stretch++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            open.CopyTo(starts, stretch * width);
            Walk(stretch, 1, open, closing, [], sideDiagonal, sums);
        }

        Array.Clear(open);
        Array.Clear(closing);
        for (int stretch = stretches - 1; stretch >= 0; stretch--)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Record(stretch, starts.AsSpan(stretch * width, width), ahead);
            Walk(stretch, -1, open, closing, ahead, sideDiagonal, sums);
        }

        return sums;
    }

    private int LengthOf(int stretch) => Math.Min(Chain.Stretch, links.Length - stretch * Chain.Stretch);

    /// <summary>Writes the forward tensors as they arrive at each position of a stretch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(int stretch, Span<double> open, Span<double> ahead)
    {
        for (int step = 0, length = LengthOf(stretch); step < length; step++)
        {
            int position = stretch * Chain.Stretch + step;
            Carry(links.Into(position, 1, scratch), open);
            open.CopyTo(ahead[(step * open.Length)..]);
            Open(links.Order[position], open);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(
        int stretch, int direction, Span<double> open, Span<double> closing, ReadOnlySpan<double> ahead,
        Func<int, double> sideDiagonal, double[] sums)
    {
        for (int k = 0, length = LengthOf(stretch); k < length; k++)
        {
            int step = direction > 0 ? k : length - 1 - k, position = stretch * Chain.Stretch + step;
            int c = links.Order[position];
            ReadOnlySpan<double> link = links.Into(position, direction, scratch);
            Carry(link, open);
            pairs.Transform(link, closing);
            double a = first.Weights[c], b = second.Weights[c], side = sideDiagonal(c), both = pairDiagonal(c);
            double sum = closing[0] + side * (a * open[second.Start] + b * open[first.Start]);
            if (direction < 0)
            {
                ReadOnlySpan<double> forward = ahead[(step * open.Length)..];
                sum += side * side * both + first.Join(forward, second, open) + second.Join(forward, first, open);
            }

            sums[c] += sum;
            first.Close(b, open, closing);
            second.Close(a, open, closing);
            closing[0] += both;
            Open(c, open);
        }
    }

    private void Carry(ReadOnlySpan<double> link, Span<double> open)
    {
        first.Power.Transform(link, open[..first.End]);
        if (second != first)
        {
            second.Power.Transform(link, open[second.Start..]);
        }
    }

    private void Open(int variable, Span<double> open)
    {
        open[first.Start] += first.Weights[variable];
        if (second != first)
        {
            open[second.Start] += second.Weights[variable];
        }
    }

    /// <summary>The vertex a or b, whose tensor lies at <paramref name="start"/> in an array that holds both.</summary>
    private sealed class Vertex(int size, double[] weights, int toOther, int toThird, int otherToThird, int start)
    {
        /// <summary>The entries whose legs to c end here, with the ways to arrange the other legs.</summary>
        private readonly (int Index, double Ways)[] joining = [.. SymmetricPower.Slice(size, toOther, toThird).Zip(
            SymmetricPower.Slice(size, toOther, 0), (entry, free) => (start + entry.Index, free.Ways))];

        /// <summary>The entries whose legs to the other vertex end here, and their share in a symmetric pair.</summary>
        private readonly (int From, int To, double Share)[] closing = [.. SymmetricPower.Slice(size, toThird, toOther)
            .Zip(SymmetricPower.Slice(size, toThird, otherToThird), SymmetricPower.Slice(size, toThird, 0))
            .Select(entry => (start + entry.First.Index, entry.Second.Index, entry.Third.Ways / entry.Second.Ways))];

        public SymmetricPower Power { get; } = SymmetricPower.Create(size, toOther + toThird);

        public double[] Weights => weights;

        public int Start => start;

        public int End => start + Power.Length;

        /// <summary>The triangles with this vertex before c and the other after it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Join(ReadOnlySpan<double> forward, Vertex other, ReadOnlySpan<double> backward)
        {
            double sum = 0;
            for (int k = 0; k < joining.Length; k++)
            {
                sum += joining[k].Ways * forward[joining[k].Index] * backward[other.joining[k].Index];
            }

            return sum;
        }

        /// <summary>Adds the pairs with this vertex behind and the other, of the given weight, here.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Close(double weight, ReadOnlySpan<double> open, Span<double> pairs)
        {
            foreach (var (from, to, share) in closing)
            {
                pairs[to] += weight * share * open[from];
            }
        }
    }
}
