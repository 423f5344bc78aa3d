namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// The operations on symmetric tensors of one order over a state of one size. A tensor holds each distinct entry once,
/// ordered by its last leg, then the one before, and so on; entry 0 has all its legs on the first variable. Nothing is
/// allocated after construction. An instance may hold scratch space, so each thread needs its own.
/// </summary>
internal abstract class SymmetricPower(int size, int order)
{
    /// <summary>The number of distinct entries.</summary>
    public int Length { get; } = EntryCount(size, order);

    /// <summary>Unrolled code for the sizes and orders that have it, and otherwise loops over tables.</summary>
    public static SymmetricPower Create(int size, int order) =>
        UnrolledPowers.Find(size, order) ?? new TabulatedPower(size, order);

    /// <summary>tensor ← (G ⊗ … ⊗ G) tensor, where G is given row by row.</summary>
    public abstract void Transform(ReadOnlySpan<double> matrix, Span<double> tensor);

    /// <summary>tensor ← tensor + weight × (vector ⊗ … ⊗ vector).</summary>
    public abstract void AddPower(double weight, ReadOnlySpan<double> vector, Span<double> tensor);

    /// <summary>The inner product of the full tensor with vector ⊗ … ⊗ vector.</summary>
    public abstract double Contract(ReadOnlySpan<double> tensor, ReadOnlySpan<double> vector);

    /// <summary>C(size + order − 1, order).</summary>
    protected static int EntryCount(int size, int order)
    {
        long count = 1;
        for (int k = 1; k <= order; k++)
        {
            count = count * (size + k - 1) / k;
        }

        return checked((int)count);
    }
}
