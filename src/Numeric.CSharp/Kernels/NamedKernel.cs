using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>A kernel that is a <see cref="KernelKind"/> and its scales, and so can be copied and printed.</summary>
internal abstract class NamedKernel(KernelKind kind, Scales scales) : Kernel(scales.Describe(kind.Shape))
{
    public sealed override string Kind => kind.Name;

    public sealed override bool IsArd => Scales.PerFeature;

    protected Scales Scales { get; } = scales;

    internal sealed override IEnumerable<string> Arguments(KernelNotation notation) => !Scales.PerFeature
        ? base.Arguments(notation)
        : notation.Given(Hyperparameters.Skip(Scales.Lengthscales.Length)).Prepend(
            Scales.Lengthscales[0] is null
                ? $"{KernelNotation.Ard}=true"
                : $"{Lengthscale}={notation.List(Scales.Lengthscales.Select(value => value!.Value))}");

    internal sealed override Kernel WithScales(Func<Scales, Scales> change) => kind.Create(change(Scales));

    internal override Kernel ForInputs(Block<double> inputs) => kind.Create(Scales.ForFeatures(inputs.Columns));

    internal sealed override Kernel With(ReadOnlySpan<double> values) => kind.Create(Scales.With(values));

    internal override double[] Diagonal(Block<double> points) => [.. Enumerable.Repeat(Scales.Variance, points.Rows)];
}
