using Wick.Numeric.Dense;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

/// <summary>The covariance function of a Gaussian process. Kernels are immutable, and combine with + and *.</summary>
/// <remarks>
/// A hyperparameter left null is learned. With <c>ard</c>, or a list of lengthscales, each feature has its own lengthscale.
/// </remarks>
public abstract class Kernel
{
    internal const string Lengthscale = "lengthscale";
    internal const string Amplitude = "amplitude";

    private protected Kernel(IEnumerable<Hyperparameter> hyperparameters)
    {
        Hyperparameters = [.. hyperparameters];
        foreach (var (name, value) in Hyperparameters)
        {
            if (value is not (null or (> 1e-150 and < 1e150)))
            {
                throw WickException.From($"The {name} is {value}, but must be above zero (from 1e-150 to 1e150).");
            }
        }
    }

    /// <summary>
    /// The lengthscales and then the amplitude; for a sum or product, the left side's and then the right side's.
    /// </summary>
    public IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    /// <summary>Whether every matrix of this kernel is positive semi-definite by construction.</summary>
    internal virtual bool IsTrusted => true;

    /// <summary>The sum of two kernels.</summary>
    public static Kernel operator +(Kernel left, Kernel right) => new CombinedKernel(left, right, isProduct: false);

    /// <summary>The product of two kernels.</summary>
    public static Kernel operator *(Kernel left, Kernel right) => new CombinedKernel(left, right, isProduct: true);

    /// <summary>amplitude² exp(−r²/2), where r is the distance in lengthscales.</summary>
    public static Kernel SquaredExponential(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        new StationaryKernel(Profile.SquaredExponential, new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="SquaredExponential(double?, double?, bool)"/>
    public static Kernel SquaredExponential(IEnumerable<double> lengthscales, double? amplitude = null) =>
        new StationaryKernel(Profile.SquaredExponential, new Scales(lengthscales, amplitude));

    /// <summary>amplitude² exp(−r), which is Matérn 1/2.</summary>
    public static Kernel Exponential(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        new StationaryKernel(Profile.Exponential, new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Exponential(double?, double?, bool)"/>
    public static Kernel Exponential(IEnumerable<double> lengthscales, double? amplitude = null) =>
        new StationaryKernel(Profile.Exponential, new Scales(lengthscales, amplitude));

    /// <summary>amplitude² (1 + √3 r) exp(−√3 r).</summary>
    public static Kernel Matern32(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        new StationaryKernel(Profile.Matern32, new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Matern32(double?, double?, bool)"/>
    public static Kernel Matern32(IEnumerable<double> lengthscales, double? amplitude = null) =>
        new StationaryKernel(Profile.Matern32, new Scales(lengthscales, amplitude));

    /// <summary>amplitude² (1 + √5 r + 5r²/3) exp(−√5 r).</summary>
    public static Kernel Matern52(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        new StationaryKernel(Profile.Matern52, new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Matern52(double?, double?, bool)"/>
    public static Kernel Matern52(IEnumerable<double> lengthscales, double? amplitude = null) =>
        new StationaryKernel(Profile.Matern52, new Scales(lengthscales, amplitude));

    /// <summary>amplitude² Σ s s′ / lengthscale². It has no intercept; add <see cref="Constant"/> for one.</summary>
    public static Kernel Linear(double? lengthscale = null, double? amplitude = null, bool ard = false) =>
        new LinearKernel(new Scales([lengthscale], amplitude, ard));

    /// <inheritdoc cref="Linear(double?, double?, bool)"/>
    public static Kernel Linear(IEnumerable<double> lengthscales, double? amplitude = null) =>
        new LinearKernel(new Scales(lengthscales, amplitude));

    /// <summary>amplitude² for every pair of points: an unknown offset.</summary>
    public static Kernel Constant(double? amplitude = null) => new ConstantKernel(amplitude);

    /// <summary>A caller's own function of two points. It must be safe to call from several threads.</summary>
    public static Kernel Custom(Func<double[], double[], double> covariance) =>
        new CustomKernel((first, second, _) => covariance(first, second), []);

    /// <summary>A caller's own function of two points and the values of its hyperparameters, which can be learned.</summary>
    public static Kernel Custom(Func<double[], double[], double[], double> covariance, params Hyperparameter[] hyperparameters) =>
        new CustomKernel(covariance, hyperparameters);

    /// <summary>This kernel with one lengthscale for each feature where it asks for that.</summary>
    internal virtual Kernel ForInputs(Block<double> inputs) => this;

    /// <summary>A value for each hyperparameter that suits the spread of the inputs and the size of the outputs.</summary>
    internal abstract double[] Suggest(Block<double> inputs, double outputScale);

    internal abstract Kernel With(ReadOnlySpan<double> values);

    /// <summary>A bound on the rank of this kernel's matrices, or 0 if there is none.</summary>
    internal virtual int RankBound(int features) => 0;

    /// <summary>result[i, j] ← k(row i of <paramref name="first"/>, row j of <paramref name="second"/>).</summary>
    internal abstract void Fill(Block<double> first, Block<double> second, Block<double> result);

    /// <summary>k(s, s) for each row s, in time linear in their number.</summary>
    internal abstract double[] Diagonal(Block<double> points);

    /// <summary>Adds Σ weights[i, j] ∂k[i, j] / ∂ log h to the entry of each hyperparameter h.</summary>
    internal abstract void AddGradient(Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient);

    internal Block<double> Evaluate(Block<double> first, Block<double> second)
    {
        var result = Block<double>.Create(first.Rows, second.Rows);
        Fill(first, second, result);
        return result;
    }
}
