using Wick.Data.Assembly;
using Wick.Numeric;

namespace Wick.Data.Saving;

/// <summary>
/// The section of a Gaussian process. With the rows, it repeats the fit's last solve and none of its search.
/// </summary>
internal sealed record SavedProcess
{
    public const string Kind = "gp";

    /// <summary>The expression with every value, in which the inputs are called x0, x1, ….</summary>
    public required string Kernel { get; init; }

    public double? PriorMean { get; init; }

    /// <summary>The number of inducing points, which the saved seed places again.</summary>
    public int? Inducing { get; init; }

    /// <summary>The sites that EP starts from.</summary>
    public required IReadOnlyList<double> Sites { get; init; }

    public static SavedProcess Of(ProcessSetup settled) => new()
    {
        Kernel = settled.Kernel.ToString(),
        PriorMean = settled.PriorMean,
        Inducing = settled.Inducing,
        Sites = settled.Sites,
    };

    public ProcessSetup Restore(ModelFile file, TargetModel target)
    {
        ModelFile.Require(file.Table.Features.Count > 0, "the table lacks a part");
        double[,] inputs = CodedFeature.Inputs(file.Rows.Restore(file.Table));
        var kernel = Numeric.Kernel.Parse(Kernel);
        ModelFile.Require(kernel.Hyperparameters.All(entry => entry.Value is not null), "the kernel lacks a value");
        Factor[] factors = file.Rows.FactorsOf(target);
        return new ProcessSetup(target, inputs, file.Rows.Targets, factors, file.Rows.Weights, kernel, PriorMean)
        {
            Inducing = Inducing,
            Sites = Sites,
        };
    }
}
