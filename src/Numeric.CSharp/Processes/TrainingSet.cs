using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>A Gaussian process without its kernel: the observations, and what is to be learned besides.</summary>
internal sealed record TrainingSet
{
    private readonly Func<double[], double>? priorMean;
    private readonly double[] givenMean;

    public TrainingSet(Block<double> points, Func<Likelihood> likelihood, Func<double[], double>? priorMean)
    {
        if (points.Rows == 0 || points.Columns == 0)
        {
            throw new WickException($"The inputs have no {(points.Rows == 0 ? "rows" : "features")}.");
        }

        this.priorMean = priorMean;
        Points = points;
        Likelihood = likelihood();
        givenMean = MeanAt(points);
    }

    public Block<double> Points { get; }

    public Likelihood Likelihood { get; init; }

    public Factor[] Factors => Likelihood.Factors;

    public double[] Mean => Offset == 0 ? givenMean : Array.ConvertAll(givenMean, mean => mean + Offset);

    /// <summary>The constant that was learned, and is added to the mean function.</summary>
    public double Offset { get; init; }

    public bool LearnsMean { get; init; }

    /// <summary>Whether learning goes on from EP's evidence to the corrected one.</summary>
    public bool LearnsCorrected { get; init; }

    /// <summary>How many times each point counts; null if once.</summary>
    public double[]? Powers { get; init; }

    /// <summary>The number of inducing points that is asked for; null for the full process.</summary>
    public int? Inducing { get; init; }

    /// <summary>The sites that EP starts from if nothing is learned.</summary>
    public Sites? Start { get; private init; }

    /// <summary>For several classes, each point's class and their number. The factors are then the margins'.</summary>
    public (int[] Labels, int Count)? Classes { get; init; }

    private Block<double>? InducingInputs { get; init; }

    /// <summary>Places the inducing points, unless every input is to be one, which is the full process.</summary>
    public TrainingSet Placed(Kernel kernel, int seed, CancellationToken cancellationToken)
    {
        if (Inducing is not { } count || count >= Points.Rows)
        {
            return this;
        }

        LowRankPrior.RequireMemory(Points.Rows, count);
        return this with { InducingInputs = InducingPoints.Choose(kernel, Points, count, seed, cancellationToken) };
    }

    /// <exception cref="WickException">The numbers are not two for each factor, or none.</exception>
    public TrainingSet StartingFrom(IEnumerable<double> sites) =>
        this with { Start = Inputs.Sites(sites, Factors.Length) };

    /// <summary>Checks further inputs against the training inputs.</summary>
    public Block<double> NewPoints(double[,] inputs)
    {
        Block<double> points = Inputs.Matrix(inputs, nameof(inputs));
        return points.Columns == Points.Columns ? points : throw new WickException(
            $"The inputs have {points.Columns} features, but the model has {Points.Columns}.");
    }

    public double[] MeanAt(Block<double> points) => Inputs.Vector(
        Enumerable.Range(0, points.Rows).Select(i => Offset + (priorMean?.Invoke(points.RowToArray(i)) ?? 0)),
        points.Rows, "priorMean");

    public ProcessPrior PriorOf(Kernel kernel, CancellationToken cancellationToken) => Classes is var (labels, count)
        ? new ClassProcess(kernel, Points, labels, count, cancellationToken)
        : InducingInputs is { } inducing ? LowRankProcess.Sparse(kernel, Points, Mean, inducing, cancellationToken)
        : ProcessPrior.Of(kernel, Points, Mean, cancellationToken);

    public SiteProblem ProblemOf(ProcessPrior prior) => new(prior.Part, Factors, Powers);
}
