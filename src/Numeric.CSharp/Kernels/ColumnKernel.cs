using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>A kernel, other than a sum or product, that reads some columns of the inputs alone.</summary>
internal sealed class ColumnKernel(Kernel inner, int[] columns) : Kernel(inner.Hyperparameters)
{
    public override string Kind => inner.Kind;

    public override bool IsArd => inner.IsArd;

    internal override bool IsTrusted => inner.IsTrusted;

    public override IReadOnlyList<int> Columns => columns.AsReadOnly();

    internal override IEnumerable<string> Arguments(KernelNotation notation) =>
        inner.Arguments(notation).Append(notation.Columns(columns));

    internal override Kernel Restricted(int[] outer)
    {
        RequireColumns(outer.Length);
        return new ColumnKernel(inner, [.. columns.Select(column => outer[column])]);
    }

    internal override Kernel WithScales(Func<Scales, Scales> change) =>
        new ColumnKernel(inner.WithScales(change), columns);

    internal override Kernel ForInputs(Block<double> inputs)
    {
        RequireColumns(inputs.Columns);
        return new ColumnKernel(inner.ForInputs(Select(inputs)), columns);
    }

    internal override double[] Suggest(Block<double> inputs, double outputScale) =>
        inner.Suggest(Select(inputs), outputScale);

    internal override Kernel With(ReadOnlySpan<double> values) => new ColumnKernel(inner.With(values), columns);

    internal override int RankBound(int features) => inner.RankBound(columns.Length);

    internal override void Fill(Block<double> first, Block<double> second, Block<double> result) =>
        inner.Fill(Select(first), Select(second), result);

    internal override double[] Diagonal(Block<double> points) => inner.Diagonal(Select(points));

    internal override void AddGradient(
        Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient) =>
        inner.AddGradient(Select(first), Select(second), weights, gradient);

    private void RequireColumns(int count)
    {
        if (columns.Max() >= count)
        {
            throw new WickException(
                $"The kernel {Kind} reads column {columns.Max()}, counted from 0, but there are {count} features.");
        }
    }

    private Block<double> Select(Block<double> points)
    {
        var selected = Block<double>.Create(points.Rows, columns.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            points.Column(columns[k]).CopyTo(selected.Column(k));
        }

        return selected;
    }
}
