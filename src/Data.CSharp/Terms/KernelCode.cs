using Wick.Data.Columns;
using Wick.Data.Rows;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Models;
using Wick.Numeric.Processes;

namespace Wick.Data.Terms;

/// <summary>A Gaussian process on all the features.</summary>
internal sealed record KernelCode : TermCode
{
    /// <summary>The expression with the values that are given, in which the inputs are called x0, x1, ….</summary>
    public required string Kernel { get; init; }

    /// <summary>Whether a constant mean is learned.</summary>
    public bool LearnsMean { get; init; }

    /// <summary>The number of inducing points, which the seed places; null for the full process.</summary>
    public int? Inducing { get; init; }

    public override Term Create(TermSource source) =>
        new ProcessTerm(RowsOf(source.Rows, source).Numbers, Numeric.Kernel.Parse(Kernel), LearnsMean, Inducing);

    public override TermRows RowsOf(FeatureRows rows, TermSource source) =>
        new(Inputs.Matrix(CodedFeature.Inputs(rows.Features), "inputs"));

    public override bool Suits(CodedFeature[] features) => features.Length > 0;

    /// <summary>The kernel that a description asks for.</summary>
    public static Kernel KernelOf(ModelDescription description, TableCoding coding, Action<string> warn)
    {
        Kernel kernel = Numeric.Kernel.Parse(description.Kernel, coding.FeatureOfEachInput());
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
