using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Inference;

/// <summary>
/// The variables that q ties to one, as a small problem. Its prior is their joint cavity, so the sites of all other
/// variables stay as they are.
/// </summary>
internal sealed class Neighbourhood(int[] variables, DensePrior cavity, FixedPoint whole)
{
    /// <summary>
    /// A move of ten deviations shifts a variable with less correlation by nothing that its site feels.
    /// </summary>
    private const double LeastCorrelation = 0.005;

    /// <summary>Beyond this size, a dense sweep costs as much as the sites of a long series.</summary>
    private const int MostVariables = 400;

    /// <summary>The whole problem's sites, about the cavity's mean.</summary>
    public Sites Sites
    {
        get
        {
            var sites = new Sites(variables.Length);
            foreach (var (k, i) in variables.Index())
            {
                sites.Precision[k] = whole.Sites.Precision[i];
                sites.Shift[k] = whole.Sites.Shift[i] - sites.Precision[k] * Moved(k);
            }

            return sites;
        }
    }

    /// <summary>Null if the variable is tied to too many, or their cavity is improper.</summary>
    public static Neighbourhood? Of(FixedPoint point, int variable, CancellationToken cancellationToken)
    {
        var column = Block<double>.Create(point.Size, 1);
        point.Posterior.Columns([variable], column);
        int[] near = [.. Enumerable.Range(0, point.Size).Where(i => Math.Abs(column[i, 0]) > LeastCorrelation)];
        if (near.Length > MostVariables)
        {
            return null;
        }

        var covariance = Block<double>.Create(near.Length, near.Length);
        foreach (var (k, j) in near.Index())
        {
            point.Posterior.Columns([j], column);
            for (int p = 0; p < near.Length; p++)
            {
                covariance[p, k] = column[near[p], 0] * Math.Sqrt(point.Variance[near[p]] * point.Variance[j]);
            }
        }

        // With Σ = F Fᵀ, the cavity has K = F (I − Fᵀ T F)⁻¹ Fᵀ, and its mean is μ + K × its slope at μ.
        Block<double> root = PivotedCholesky.Factor(covariance, near.Length, cancellationToken)!.Value;
        Block<double> weighted = root.Clone(), retained = Block<double>.Create(root.Columns, root.Columns);
        double[] precision = Array.ConvertAll(near, i => point.Sites.Precision[i]), mean = new double[near.Length];
        for (int k = 0; k < root.Columns; k++)
        {
            Vectors.Multiply(weighted.Column(k), root.Column(k), precision, 1);
            retained[k, k] = 1;
        }

        Product.Multiply(retained, root.Transposed, weighted, -1, true, Shape.LowerC);
        if (!Cholesky.TryFactor(retained, cancellationToken))
        {
            return null;
        }

        Triangular.SolveRows(root, retained);
        Product.Multiply(covariance, root, root.Transposed);
        Product.Apply(covariance, Array.ConvertAll(near, i => point.Marginals.CavitySlope[i]), mean);
        Vectors.AddScaled(mean, 1, Array.ConvertAll(near, i => point.Mean[i]));
        return new Neighbourhood(near, new DensePrior(covariance, mean), point);
    }

    /// <summary>A variable's place here; negative if it has none.</summary>
    public int PlaceOf(int variable) => Array.BinarySearch(variables, variable);

    public SiteProblem Restrict(SiteProblem problem) => problem.Restrict(cavity, variables);

    /// <summary>Writes the small problem's sites into those of the whole.</summary>
    public void Insert(Sites own, Sites all)
    {
        foreach (var (k, i) in variables.Index())
        {
            (all.Precision[i], all.Shift[i]) = (own.Precision[k], own.Shift[k] + own.Precision[k] * Moved(k));
        }
    }

    private double Moved(int k) => cavity.Origin[k] - whole.Problem.Part.Origin[variables[k]];
}
