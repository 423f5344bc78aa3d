using System.Reflection;

namespace Wick.Numeric.Kernels;

/// <summary>A kernel that expressions can name.</summary>
/// <param name="Name">Its name in an expression.</param>
/// <param name="Create">Makes the kernel.</param>
/// <param name="Shape">The name of its hyperparameter besides lengthscales and amplitude, if it has one.</param>
/// <param name="HasLengthscale">Whether it has any lengthscale.</param>
internal sealed record KernelKind(
    string Name, Func<Scales, Kernel> Create, string? Shape = null, bool HasLengthscale = true)
{
    /// <summary>Every kind that a kernel's file declares as a static property of <see cref="Kernel"/>.</summary>
    public static KernelKind[] All => field ??=
    [
        .. typeof(Kernel).GetProperties(BindingFlags.Static | BindingFlags.NonPublic)
            .Select(property => property.GetValue(null))
            .OfType<KernelKind>()
            .OrderBy(kind => kind.Name, StringComparer.Ordinal),
    ];

    /// <summary>The names of its hyperparameters.</summary>
    public string[] Parameters =>
        [.. new[] { HasLengthscale ? Kernel.Lengthscale : null, Shape, Kernel.Amplitude }.OfType<string>()];
}
