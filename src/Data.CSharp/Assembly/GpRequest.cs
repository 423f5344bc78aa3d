using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>What the flags of <c>wick gp</c> ask for. Null leaves a choice to the default, or to learning.</summary>
internal sealed record GpRequest
{
    public static string[] KernelNames => ["se", "exponential", "matern32", "matern52", "linear"];

    public string? Target { get; init; }

    public string? Positive { get; init; }

    public string[]? Features { get; init; }

    public string[] Ignored { get; init; } = [];

    public bool Standardize { get; init; }

    public required string KernelName { get; init; }

    public double[]? Lengthscales { get; init; }

    public double? Amplitude { get; init; }

    public bool Ard { get; init; }

    public double? PriorMean { get; init; }

    public bool Gradient { get; init; }

    public bool LeaveOneOut { get; init; }

    /// <summary>Whether each feature has a lengthscale of its own.</summary>
    public bool HasManyLengthscales => Ard || Lengthscales is { Length: > 1 };

    public Kernel CreateKernel(int features)
    {
        if (Lengthscales is { Length: > 1 } && Lengthscales.Length != features)
        {
            throw new WickException($"There are {Lengthscales.Length} lengthscales, but {features} features.");
        }

        double[]? each = Lengthscales is [double shared] ? (Ard ? [.. Enumerable.Repeat(shared, features)] : null) : Lengthscales;
        double? one = Lengthscales?[0];
        return KernelName switch
        {
            "se" => each is null ? Kernel.SquaredExponential(one, Amplitude, Ard) : Kernel.SquaredExponential(each, Amplitude),
            "exponential" => each is null ? Kernel.Exponential(one, Amplitude, Ard) : Kernel.Exponential(each, Amplitude),
            "matern32" => each is null ? Kernel.Matern32(one, Amplitude, Ard) : Kernel.Matern32(each, Amplitude),
            "matern52" => each is null ? Kernel.Matern52(one, Amplitude, Ard) : Kernel.Matern52(each, Amplitude),
            "linear" => each is null ? Kernel.Linear(one, Amplitude, Ard) : Kernel.Linear(each, Amplitude),
            _ => throw new WickException($"The kernel must be one of {string.Join(", ", KernelNames)}, but is '{KernelName}'."),
        };
    }
}
