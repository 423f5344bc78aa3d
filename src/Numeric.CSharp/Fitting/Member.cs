using Wick.Numeric.Dense;

namespace Wick.Numeric.Fitting;

/// <summary>One solution of a mixture, as plain data.</summary>
/// <param name="Values">The values of the unknowns.</param>
/// <param name="Weight">Its share of the mixture.</param>
/// <param name="Draws">The draws that stand in for the series; 0 for none.</param>
/// <param name="Copy">Its number among nodes of the same values, which share out more draws than one can keep.</param>
internal sealed record Node(double[] Values, double Weight, int Draws = 0, int Copy = 0);

/// <summary>What the integration found, as plain data from which its solutions can be made again.</summary>
internal sealed record Mixture(Node[] Nodes, PosteriorSummary Summary, string[] Notes)
{
    /// <summary>A <see cref="QuantileTable"/> of each hyperparameter in the summary.</summary>
    public double[][] Quantiles { get; init; } = [];

    /// <summary>
    /// A draw of each hyperparameter to go with each of some nodes. In the order of its values the nodes take turns at
    /// its quantiles, so that it has its own margin, and rises with the node's.
    /// </summary>
    public double[][] Draw(LatentModel model, int[] nodes, Random random)
    {
        string[] names = HyperparameterSpace.NamesOf(model.Unknowns);
        double[][] reported = Array.ConvertAll(Nodes, node => model.Reported(node.Values));
        return [.. Summary.Hyperparameters.Select((own, h) =>
        {
            int k = Array.IndexOf(names, own.Name);
            if (k < 0 || Quantiles?.ElementAtOrDefault(h)?.Length != QuantileTable.Probabilities.Length)
            {
                throw new WickException($"The saved model has no quantiles of {own.Name}. Fit it again.");
            }

            var (starts, below) = (new double[Nodes.Length], 0.0);
            foreach (int m in Enumerable.Range(0, Nodes.Length).OrderBy(m => reported[m][k]))
            {
                (starts[m], below) = (below, below + Nodes[m].Weight);
            }

            return Array.ConvertAll(nodes, m => QuantileTable.At(
                Quantiles[h],
                MathNet.Numerics.Distributions.Normal.InvCDF(
                    0, 1, Math.Min(1, starts[m] + Nodes[m].Weight * random.NextDouble()))));
        })];
    }
}

/// <summary>A node, solved. A large solution is let go, and is solved again when it is asked for.</summary>
internal sealed class Member
{
    /// <summary>More coefficients are the levels of something, and their covariance would dwarf the fit.</summary>
    private const int MostCovaried = 500;

    private readonly Lazy<Block<double>?> covariance;
    private readonly Func<CancellationToken, Solved> solve;
    private readonly Lazy<Prediction[][]> effects;

    public Member(Solved solved, int terms, Func<CancellationToken, Solved>? again, CancellationToken cancellationToken)
    {
        solve = again ?? (_ => solved);
        (Values, Solution) = (solved.Values, solved.Solution.Result);
        effects = new(() => solve(CancellationToken.None).Effects(terms, CancellationToken.None));
        covariance = new(() => CovarianceIn(solve(CancellationToken.None)));
        if (again is not null)
        {
            effects = new(solved.Effects(terms, cancellationToken));
            covariance = new(CovarianceIn(solved));
        }
    }

    public double[] Values { get; }

    public InferenceResult Solution { get; }

    /// <summary>The sample that stands in for the series, without its draws.</summary>
    public (double LogZ, double StandardError, double Effective)? Sample { get; init; }

    public Prediction[][] Effects => effects.Value;

    /// <summary>The covariance of the first term's effects; null if it has none, or too many.</summary>
    public Block<double>? Covariance => covariance.Value;

    public Solved Solved(CancellationToken cancellationToken) => solve(cancellationToken);

    private Block<double>? CovarianceIn(Solved solved) =>
        Effects[0].Length is > 0 and <= MostCovaried && solved.Solution.Problem.Link is null
            ? Joint.Covariance(solved, solved.Prior.EffectsOf(0).Single(), Effects[0])
            : null;
}
