using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>Makes the kernel that a description asks for.</summary>
internal static class KernelChoice
{
    public static string[] Names => ["se", "exponential", "matern32", "matern52", "linear"];

    public static Kernel Create(ModelDescription description, IReadOnlyList<FeatureCode> features)
    {
        double[]? each = description.HasManyLengthscales ? ForEachInput(description.Lengthscale, features) : null;
        double? one = description.Lengthscale is [] ? throw new WickException("`Lengthscale` is an empty list.")
            : description.Lengthscale?[0];
        (double? amplitude, bool ard) = (description.Amplitude, description.Ard);
        return description.Kernel switch
        {
            "se" => each is null
                ? Kernel.SquaredExponential(one, amplitude, ard)
                : Kernel.SquaredExponential(each, amplitude),
            "exponential" =>
                each is null ? Kernel.Exponential(one, amplitude, ard) : Kernel.Exponential(each, amplitude),
            "matern32" => each is null ? Kernel.Matern32(one, amplitude, ard) : Kernel.Matern32(each, amplitude),
            "matern52" => each is null ? Kernel.Matern52(one, amplitude, ard) : Kernel.Matern52(each, amplitude),
            "linear" => each is null ? Kernel.Linear(one, amplitude, ard) : Kernel.Linear(each, amplitude),
            var name => throw new WickException(
                $"The kernel must be one of {string.Join(", ", Names)}, but is '{name}'."),
        };
    }

    // A feature's lengthscale serves all the inputs of its levels.
    private static double[]? ForEachInput(IReadOnlyList<double>? given, IReadOnlyList<FeatureCode> features)
    {
        int inputs = features.Sum(feature => feature.Width);
        return given switch
        {
            null => null,
            [var shared] => [.. Enumerable.Repeat(shared, inputs)],
            _ when given.Count == inputs => [.. given],
            _ when given.Count == features.Count =>
                [.. features.SelectMany((feature, j) => Enumerable.Repeat(given[j], feature.Width))],
            _ => throw new WickException($"There are {given.Count} lengthscales, but {features.Count} features."),
        };
    }
}
