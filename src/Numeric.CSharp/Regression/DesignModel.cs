using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sparse;

namespace Wick.Numeric;

/// <summary>One factor on each entry of offset + A w, for a design A and normal weights w.</summary>
public sealed class DesignModel
{
    private readonly SiteProblem problem;
    private readonly Linear weights;
    private readonly Func<Block<double>> root;
    private readonly Prior? prior;

    private DesignModel(SiteProblem problem, Linear weights, Func<Block<double>> root, Prior? prior) =>
        (this.problem, this.weights, this.root, this.prior) = (problem, weights, root, prior);

    /// <summary>The model with w ~ N(mean, covariance). The covariance may be singular.</summary>
    /// <exception cref="WickException">A shape or an entry is wrong, or the matrix is no covariance.</exception>
    public static DesignModel FromDense(
        double[,] design, double[,] covariance, IEnumerable<Factor> factors, IEnumerable<double>? mean = null,
        IEnumerable<double>? offset = null)
    {
        var prior = Prior.From(covariance, mean);
        var (both, means) = Design.From(design, prior).WithWeights();
        int size = both.Rows - prior.Size, rank = both.Columns;
        Block<double> root = both.Slice(0, 0, size, rank).Clone();
        double[] origin = Inputs.Vector(offset, size, nameof(offset));
        Vectors.AddScaled(origin, 1, means.AsSpan(0, size));
        GaussianPart part = new LowRankPrior(root, origin);
        if (rank > LowRankPrior.HighestRank(size) && part.Covariance() is { } full)
        {
            part = new DensePrior(full, origin);
        }

        SparseRows own = SparseRows.Of(prior.Size, rank, (j, take) =>
        {
            for (int k = 0; k < rank; k++)
            {
                take(k, both[size + j, k]);
            }
        });
        return new DesignModel(
            new SiteProblem(part, Inputs.Factors(factors, size)), new Linear(own, prior.Mean),
            () => root, prior);
    }

    /// <summary>
    /// The model with independent weights and a sparse design, whose zeros are never visited. Columns that share no
    /// row, such as the levels of a group, cost only linear time.
    /// </summary>
    /// <exception cref="WickException">A shape or an entry is wrong.</exception>
    public static DesignModel FromSparse(
        Matrix<double> design, IEnumerable<double> variances, IEnumerable<Factor> factors,
        IEnumerable<double>? mean = null, IEnumerable<double>? offset = null)
    {
        ArgumentNullException.ThrowIfNull(variances);
        SparseRows rows = RowsOf(design);
        double[] given = Inputs.Vector(variances, rows.Width, nameof(variances));
        double[] scales = [.. given.Select((variance, j) => variance >= 0
            ? Math.Sqrt(variance)
            : throw WickException.From($"variances[{j}] is {variance}, but a variance cannot be negative."))];
        double[] means = Inputs.Vector(mean, rows.Width, nameof(mean));
        double[] origin =
            [.. Inputs.Vector(offset, rows.Count, nameof(offset)).Select((own, i) => own + rows.Dot(i, means))];
        var part = new ProjectedPrior(new Projection(rows), rows.Scaled(scales).Values, origin);
        SparseRows own = SparseRows.Of(rows.Width, rows.Width, (j, take) => take(j, scales[j]));
        return new DesignModel(
            new SiteProblem(part, Inputs.Factors(factors, rows.Count)), new Linear(own, means),
            () => rows.Scaled(scales).ToBlock(), null);
    }

    /// <summary>The model in which each factor is raised to a power, as if its row were repeated.</summary>
    /// <param name="powers">One power above zero for each factor.</param>
    public DesignModel WithPowers(IEnumerable<double> powers) =>
        new(problem with { Powers = Inputs.Powers(powers, problem.Size) }, weights, root, prior);

    /// <inheritdoc cref="LatentGaussianModel.Solve"/>
    public DesignResult Solve(InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        options = Inputs.Options(options, problem.Factors);
        Solution solution = ProjectedSolver.Solve(problem, options, null, cancellationToken);
        var result = new DesignResult(prior?.Noted(solution.Result) ?? solution.Result);
        if (double.IsNegativeInfinity(result.LogZ))
        {
            return result;
        }

        Prediction[] found = new Predictor(solution).Predict(weights.Batches(problem.Size, root), cancellationToken);
        double[] variance = Array.ConvertAll(found, weight => weight.Variance);
        var moments = new WeightMoments
        {
            Mean = Array.ConvertAll(found, weight => weight.Mean).AsReadOnly(),
            Variance = variance.AsReadOnly(),
            Covariance = options.FullCovariance ? Covariance(solution, variance, cancellationToken) : null,
        };
        return result with { Weights = moments };
    }

    private static SparseRows RowsOf(Matrix<double> design)
    {
        ArgumentNullException.ThrowIfNull(design);
        ILookup<int, (int Row, int Column, double Value)> entries =
            design.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item3 != 0).ToLookup(entry => entry.Item1);
        return design.RowCount == 0 || design.ColumnCount == 0
            ? throw new WickException("design is empty.")
            : SparseRows.Of(design.RowCount, design.ColumnCount, (i, take) =>
            {
                foreach (var (_, j, value) in entries[i])
                {
                    take(j, double.IsFinite(value) ? value
                        : throw WickException.From($"design[{i}, {j}] is {value}, but must be a finite number."));
                }
            });
    }

    /// <summary>The weights' best variances, with the correlations that the series gives them.</summary>
    private IReadOnlyList<IReadOnlyList<double>> Covariance(
        Solution solution, double[] variance, CancellationToken cancellationToken)
    {
        Hardware.RequireMemory(variance.Length);
        var points = new ProjectedRows(root, weights.Rows, new double[variance.Length]);
        Points ties = solution.Point.Posterior.Extend(points).Points;
        Block<double> loadings = points.Loadings(), withRows = points.Covariances();
        Block<double> plain = Block<double>.Create(variance.Length, variance.Length), shift = plain.Clone();

        // Under q the covariance of w is S − Cov(w, x) T A S.
        Product.Multiply(plain, loadings, loadings.Transposed);
        for (int j = 0; j < variance.Length; j++)
        {
            Vectors.AddScaled(plain.Column(j), -1, ties.Apply([.. withRows.RowToArray(j).Select(
                (entry, i) => entry * solution.Point.Sites.Precision[i] * Math.Sqrt(solution.Point.Variance[i]))]));
        }

        if (solution.Correction is { } correction)
        {
            ties.Quadratic(correction.Shifts.Pairs, shift, cancellationToken);
        }

        double[] scale = Array.ConvertAll(plain.Diagonal(), own => own > 0 ? 1 / Math.Sqrt(own) : 0);
        for (int j = 0; j < variance.Length; j++)
        {
            Vectors.Multiply(shift.Column(j), shift.Column(j), scale, scale[j]);
        }

        return CovarianceRows.Shift(
            Posterior.Normalize(plain, scale, 1), shift, solution.Correction?.Damping ?? 0, variance);
    }
}
