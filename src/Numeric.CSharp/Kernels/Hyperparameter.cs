namespace Wick.Numeric;

/// <summary>A positive parameter of a kernel.</summary>
/// <param name="Name">"lengthscale", "period", "alpha", "amplitude", or what a custom kernel calls it.</param>
/// <param name="Value">The value, or null if it is to be learned.</param>
public readonly record struct Hyperparameter(string Name, double? Value)
{
    /// <summary>Every value lies above this, so that its square is a normal number.</summary>
    public const double Lower = 1e-150;

    /// <summary>Every value lies below this, so that its square is finite.</summary>
    public const double Upper = 1e150;
}
