using Wick.Numeric.Dense;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>A Gaussian process without its kernel: what stays the same while the kernel is learned.</summary>
internal sealed record TrainingSet
{
    private readonly Func<double[], double>? priorMean;

    public TrainingSet(Block<double> points, IEnumerable<Factor> factors, Func<double[], double>? priorMean)
    {
        if (points.Rows == 0 || points.Columns == 0)
        {
            throw new WickException($"The inputs have no {(points.Rows == 0 ? "rows" : "features")}.");
        }

        this.priorMean = priorMean;
        Points = points;
        Factors = Inputs.Factors(factors, points.Rows);
        Mean = MeanAt(points);
    }

    public Block<double> Points { get; }

    public Factor[] Factors { get; }

    public double[] Mean { get; }

    /// <summary>How many times each point counts; null if once.</summary>
    public double[]? Powers { get; init; }

    public double[] MeanAt(Block<double> points) => Inputs.Vector(
        priorMean is null ? null : Enumerable.Range(0, points.Rows).Select(i => priorMean(points.RowToArray(i))),
        points.Rows, "priorMean");

    public ProcessPrior PriorOf(Kernel kernel, CancellationToken cancellationToken) =>
        ProcessPrior.Of(kernel, Points, Mean, cancellationToken);

    public SiteProblem ProblemOf(ProcessPrior prior) => new(prior.Part, Factors, Powers);
}
