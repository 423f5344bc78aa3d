using Wick.Numeric.Dense;
using Wick.Numeric.Kernels;

namespace Wick.Numeric;

/// <summary>The covariance function of a Gaussian process. Kernels are immutable, and combine with + and *.</summary>
/// <remarks>
/// A hyperparameter left null is learned. With <c>ard</c>, or a list of lengthscales, each feature has its own
/// lengthscale.
/// </remarks>
public abstract partial class Kernel
{
    internal const string Lengthscale = "lengthscale";
    internal const string Amplitude = "amplitude";

    private protected Kernel(IEnumerable<Hyperparameter> hyperparameters)
    {
        Hyperparameters = [.. hyperparameters];
        foreach (var (name, value) in Hyperparameters)
        {
            if (value is not (null or (> Hyperparameter.Lower and < Hyperparameter.Upper)))
            {
                throw WickException.From($"The {name} is {value}, but must be above zero (from 1e-150 to 1e150).");
            }
        }
    }

    /// <summary>
    /// The lengthscales, any period or alpha, and then the amplitude; for a sum or product, the left side's and then
    /// the right side's.
    /// </summary>
    public IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    /// <summary>The kernel's name in an expression, such as "matern32"; or "sum", "product" or "custom".</summary>
    public abstract string Kind { get; }

    /// <summary>The kernels whose sum this one is, in order. Any kernel but a sum is its own only term.</summary>
    public virtual IReadOnlyList<Kernel> Terms => [this];

    /// <summary>The columns that a leaf reads; null for all, and for a sum or product.</summary>
    public virtual IReadOnlyList<int>? Columns => null;

    /// <summary>The kernels that remain when all sums and products are taken apart, in order.</summary>
    public virtual IReadOnlyList<Kernel> Leaves => [this];

    /// <summary>Whether a leaf has, or is to have, a lengthscale for each column that it reads.</summary>
    public virtual bool IsArd => false;

    /// <summary>Whether every matrix of this kernel is positive semi-definite by construction.</summary>
    internal virtual bool IsTrusted => true;

    /// <summary>The sum of two kernels.</summary>
    public static Kernel operator +(Kernel left, Kernel right) => new CombinedKernel(left, right, isProduct: false);

    /// <summary>The product of two kernels.</summary>
    public static Kernel operator *(Kernel left, Kernel right) => new CombinedKernel(left, right, isProduct: true);

    /// <summary>Reads an expression such as <c>se + periodic(period=1, columns=time) * se + constant</c>.</summary>
    /// <param name="expression">Kernels joined by + and *. A value in brackets is held fixed.</param>
    /// <param name="featureNames">
    /// The name of each column of the inputs; x0, x1, … by default. Columns that share a name are chosen together.
    /// </param>
    /// <exception cref="WickException">The text is no kernel. The message names the place.</exception>
    public static Kernel Parse(string expression, IReadOnlyList<string>? featureNames = null)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return new KernelParser(expression, featureNames).Parse();
    }

    /// <summary>This kernel on some columns of the inputs alone, counted from 0.</summary>
    /// <exception cref="WickException">There is no column, or one is negative or repeated.</exception>
    public Kernel On(params int[] columns) =>
        columns is [_, ..] && columns.Min() >= 0 && columns.Distinct().Count() == columns.Length
            ? Restricted([.. columns])
            : throw new WickException("A kernel's columns must be one or more different numbers from 0 up.");

    /// <summary>A copy with other values, in the order of <see cref="Hyperparameters"/>.</summary>
    /// <exception cref="WickException">The count is wrong, or a value is out of range.</exception>
    public Kernel WithValues(params double[] values) => values?.Length == Hyperparameters.Count
        ? With(values)
        : throw new WickException($"The kernel has {Hyperparameters.Count} hyperparameters, but got {values?.Length}.");

    /// <summary>A copy in which each kernel that lacks its lengthscales or its amplitude takes these.</summary>
    /// <param name="lengthscales">One for all features, or one for each; null leaves them to be learned.</param>
    /// <param name="amplitude">The amplitude; null leaves it to be learned.</param>
    /// <param name="ard">Whether each feature is to have a lengthscale of its own.</param>
    public Kernel WithDefaults(
        IReadOnlyList<double>? lengthscales = null, double? amplitude = null, bool ard = false) =>
        WithScales(scales => scales.WithDefaults(lengthscales, amplitude, ard));

    /// <summary>
    /// The expression that <see cref="Parse"/> reads back, to every digit, unless a kernel is custom.
    /// </summary>
    public sealed override string ToString() => ToString(null);

    /// <inheritdoc cref="ToString()"/>
    /// <param name="featureNames">The name of each column, as in <see cref="Parse"/>.</param>
    /// <param name="format">The format of the numbers; the default keeps every digit.</param>
    public string ToString(IReadOnlyList<string>? featureNames, string format = "R") =>
        Print(new KernelNotation(featureNames, format));

    internal virtual string Print(KernelNotation notation) => KernelNotation.Call(Kind, Arguments(notation));

    /// <summary>What stands between the brackets after the kernel's name.</summary>
    internal virtual IEnumerable<string> Arguments(KernelNotation notation) => notation.Given(Hyperparameters);

    internal virtual Kernel Restricted(int[] columns) => new ColumnKernel(this, columns);

    /// <summary>This kernel with the scales of each named kernel in it changed.</summary>
    internal virtual Kernel WithScales(Func<Scales, Scales> change) => this;

    /// <summary>This kernel with one lengthscale for each feature where it asks for that.</summary>
    internal virtual Kernel ForInputs(Block<double> inputs) => this;

    /// <summary>A value for each hyperparameter that suits the spread of the inputs and the outputs' size.</summary>
    internal abstract double[] Suggest(Block<double> inputs, double outputScale);

    internal abstract Kernel With(ReadOnlySpan<double> values);

    /// <summary>A bound on the rank of this kernel's matrices, or 0 if there is none.</summary>
    internal virtual int RankBound(int features) => 0;

    /// <summary>result[i, j] ← k(row i of <paramref name="first"/>, row j of <paramref name="second"/>).</summary>
    internal abstract void Fill(Block<double> first, Block<double> second, Block<double> result);

    /// <summary>k(s, s) for each row s, in time linear in their number.</summary>
    internal abstract double[] Diagonal(Block<double> points);

    /// <summary>Adds Σ weights[i, j] ∂k[i, j] / ∂ log h to the entry of each hyperparameter h.</summary>
    internal abstract void AddGradient(
        Block<double> first, Block<double> second, Block<double> weights, Span<double> gradient);

    internal Block<double> Evaluate(Block<double> first, Block<double> second)
    {
        var result = Block<double>.Create(first.Rows, second.Rows);
        Fill(first, second, result);
        return result;
    }
}
