using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>Makes the kernel that a description asks for.</summary>
internal static class KernelChoice
{
    /// <summary>The kernels that the first release took by name.</summary>
    private static readonly string[] PlainNames = ["se", "exponential", "matern32", "matern52", "linear"];

    public static bool IsPlainName(string expression) =>
        PlainNames.Contains(expression, StringComparer.OrdinalIgnoreCase);

    public static Kernel Create(ModelDescription description, TableCoding coding, Action<string> warn)
    {
        Kernel kernel = Kernel.Parse(description.Kernel, coding.FeatureOfEachInput());
        RequireOnePlace(kernel, "lengthscale", description.Lengthscale is not null);
        RequireOnePlace(kernel, "amplitude", description.Amplitude is not null);
        if (description.Standardize
            && kernel.Hyperparameters.Any(entry => entry is { Name: "period", Value: not null }))
        {
            warn(
                "With `Standardize`, the period is in standard deviations of its feature, not in the feature's units.");
        }

        return kernel.WithDefaults(
            ForEachInput(description.Lengthscale, coding.Features), description.Amplitude, description.Ard);
    }

    /// <summary>A value that is given apart from the expression must have just one place to go.</summary>
    private static void RequireOnePlace(Kernel kernel, string name, bool isGiven)
    {
        int places = kernel.Leaves.Count(leaf => leaf.Hyperparameters.Contains(new Hyperparameter(name, null)));
        if (isGiven && places != 1)
        {
            throw new WickException($"`{char.ToUpperInvariant(name[0])}{name[1..]}` needs one kernel that lacks its "
                + $"{name}, but the expression has {places}. Give each value in brackets, as in se({name}=2).");
        }
    }

    // A feature's lengthscale serves all the inputs of its levels.
    private static double[]? ForEachInput(IReadOnlyList<double>? given, IReadOnlyList<FeatureCode> features) =>
        given switch
        {
            null => null,
            [] => throw new WickException("`Lengthscale` is an empty list."),
            _ when given.Count == 1 || given.Count == features.Sum(feature => feature.Width) => [.. given],
            _ when given.Count == features.Count =>
                [.. features.SelectMany((feature, j) => Enumerable.Repeat(given[j], feature.Width))],
            _ => throw new WickException($"There are {given.Count} lengthscales, but {features.Count} features."),
        };
}
