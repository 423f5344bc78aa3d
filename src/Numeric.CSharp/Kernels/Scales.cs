using Wick.Numeric.Dense;

namespace Wick.Numeric.Kernels;

/// <summary>The values of a named kernel, each of them null until it is learned.</summary>
/// <param name="Lengthscales">None, one for all features, or one for each.</param>
/// <param name="Amplitude">The standard deviation.</param>
/// <param name="PerFeature">Whether each feature has, or is to have, a lengthscale of its own.</param>
/// <param name="Shape">The kernel's further hyperparameter, if it has one.</param>
internal sealed record Scales(double?[] Lengthscales, double? Amplitude, bool PerFeature, double? Shape = null)
{
    public Scales(IEnumerable<double> lengthscales, double? amplitude)
        : this([.. lengthscales.Select(value => (double?)value)], amplitude, true)
    {
        if (Lengthscales.Length == 0)
        {
            throw new WickException("The kernel has 0 lengthscales, but needs one, or one for each feature.");
        }
    }

    public double Variance => Amplitude!.Value * Amplitude.Value;

    public IEnumerable<Hyperparameter> Describe(string? shapeName) =>
    [
        .. Lengthscales.Select(value => new Hyperparameter(Kernel.Lengthscale, value)),
        .. shapeName is null ? [] : new Hyperparameter[] { new(shapeName, Shape) },
        new(Kernel.Amplitude, Amplitude),
    ];

    /// <summary>The index of the lengthscale that a feature uses.</summary>
    public int IndexOf(int feature) => PerFeature ? feature : 0;

    /// <summary>1 / lengthscale² of a feature.</summary>
    public double Weight(int feature) => Math.Pow(Lengthscales[IndexOf(feature)]!.Value, -2);

    public Scales ForFeatures(int features) =>
        !PerFeature || Lengthscales.Length == features ? this
        : Lengthscales.Length == 1 ? this with { Lengthscales = [.. Enumerable.Repeat(Lengthscales[0], features)] }
        : throw new WickException(
            $"The kernel has {Lengthscales.Length} lengthscales, but the inputs have {features} features.");

    public Scales WithDefaults(IReadOnlyList<double>? lengthscales, double? amplitude, bool ard)
    {
        Scales filled = this with { Amplitude = Amplitude ?? amplitude };
        return Lengthscales is not [null, ..] ? filled : filled with
        {
            Lengthscales = lengthscales is null ? Lengthscales : new Scales(lengthscales, null).Lengthscales,
            PerFeature = PerFeature || ard || lengthscales?.Count > 1,
        };
    }

    public Scales With(ReadOnlySpan<double> values) => new(
        Array.ConvertAll(values[..Lengthscales.Length].ToArray(), value => (double?)value),
        values[^1],
        PerFeature,
        values.Length > Lengthscales.Length + 1 ? values[^2] : null);

    /// <summary>Lengthscales that put a typical point one lengthscale from the centre: the mean, or zero.</summary>
    public double[] SuggestLengthscales(Block<double> inputs, bool centred)
    {
        var squares = new double[Lengthscales.Length];
        for (int feature = 0; feature < inputs.Columns; feature++)
        {
            double[] column = inputs.Column(feature).ToArray();
            double centre = centred ? column[0] + column.Average(x => x - column[0]) : 0;
            squares[IndexOf(feature)] += Lengthscales.Length * column.Average(x => (x - centre) * (x - centre));
        }

        return [.. squares.Select(square => square > 0 ? Math.Sqrt(square) : 1)];
    }
}
