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

    /// <summary>
    /// The entries with <paramref name="free"/> legs anywhere and <paramref name="first"/> more on the first variable,
    /// in the order of their free legs, each with the number of ways to arrange all its legs.
    /// </summary>
    public static (int Index, double Ways)[] Slice(int size, int free, int first)
    {
        IEnumerable<int[]> Legs(int count, int variables) => count == 0
            ? [new int[first]]
            : Enumerable.Range(0, variables)
                .SelectMany(last => Legs(count - 1, last + 1).Select(legs => (int[])[.. legs, last]));
        return [.. Legs(free, size).Select(legs => (
            legs.Select((variable, leg) => EntryCount(variable, leg + 1)).Sum(),
            legs.Select((variable, leg) => (leg + 1.0) / (leg + 1 - Array.IndexOf(legs, variable)))
                .Aggregate(1.0, (product, ratio) => product * ratio)))];
    }

    /// <summary>C(size + order − 1, order).</summary>
    public static int EntryCount(int size, int order)
    {
        long count = 1;
        for (int k = 1; k <= order; k++)
        {
            count = count * (size + k - 1) / k;
        }

        return checked((int)count);
    }
}
