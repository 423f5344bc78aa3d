using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Priors;

/// <summary>
/// The lower triangle that holds B, then L, and then W. Its O(N³) work runs in its own precision, and its columns are
/// written and read as doubles, from the diagonal down.
/// </summary>
internal abstract class FactorSpace
{
    /// <summary>Where to put a column that is to be stored.</summary>
    public abstract Span<double> Room(int column, Span<double> scratch);

    public abstract void Store(int column, ReadOnlySpan<double> entries);

    public abstract ReadOnlySpan<double> Read(int column, Span<double> scratch);

    /// <summary>B ← L, where the sites after the first <paramref name="positives"/> are negative.</summary>
    public abstract bool TryFactor(int positives, CancellationToken cancellationToken);

    /// <summary>L ← W.</summary>
    public abstract void Invert(CancellationToken cancellationToken);

    /// <summary>In double precision.</summary>
    public sealed class Full(int size) : FactorSpace
    {
        public Block<double> Entries { get; } = Block<double>.Create(size, size);

        public override Span<double> Room(int column, Span<double> scratch) => Entries.Column(column)[column..];

        public override void Store(int column, ReadOnlySpan<double> entries)
        {
        }

        public override ReadOnlySpan<double> Read(int column, Span<double> scratch) => Room(column, scratch);

        public override bool TryFactor(int positives, CancellationToken cancellationToken) =>
            Cholesky.TryFactorSigned(Entries, positives, cancellationToken);

        public override void Invert(CancellationToken cancellationToken) =>
            Triangular.Invert(Entries, VectorWidth.Widest, cancellationToken);
    }

    /// <summary>In single precision, which takes half the time. It admits no negative site.</summary>
    public sealed class Rough(int size) : FactorSpace
    {
        public Block<float> Entries { get; } = Block<float>.Create(size, size);

        public override Span<double> Room(int column, Span<double> scratch) => scratch[..(size - column)];

        public override void Store(int column, ReadOnlySpan<double> entries) =>
            Precision.Narrow(entries, Entries.Column(column)[column..]);

        public override ReadOnlySpan<double> Read(int column, Span<double> scratch) =>
            Precision.Widen(Entries.Column(column)[column..], scratch);

        public override bool TryFactor(int positives, CancellationToken cancellationToken) =>
            Cholesky.FactorByPanels(Entries, positives, VectorWidth.Widest, cancellationToken) == size;

        public override void Invert(CancellationToken cancellationToken) =>
            Triangular.InvertByPanels(Entries, VectorWidth.Widest, cancellationToken);
    }
}
