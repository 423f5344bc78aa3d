using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Corrections;

/// <summary>The ingredients of the series for log R at a fixed point: κ, and its sums along powers of ρ.</summary>
/// <remarks>A factor with power D counts as D copies of itself, which multiplies its κ by D.</remarks>
internal sealed class Series
{
    private readonly SiteProblem problem;
    private readonly PowerSums messages;
    private readonly Lazy<double[]> closest;

    /// <summary>Prepares the sums for up to <paramref name="mostEdges"/> edges between two vertices.</summary>
    public Series(FixedPoint point, int mostEdges, int highestOrder, CancellationToken cancellationToken)
    {
        (problem, Posterior) = (point.Problem, point.Posterior);
        Kappa = point.StandardizedCumulants(highestOrder);
        var weights = new double[]?[mostEdges + 1];
        for (int order = 3; order <= highestOrder; order++)
        {
            if (problem.Powers is { } powers)
            {
                Vectors.Multiply(Kappa[order], Kappa[order], powers, 1);
            }

            if (order <= mostEdges)
            {
                weights[order] = Kappa[order];
            }
        }

        messages = Posterior.SumPowers(weights, cancellationToken);

        // Closeness only ever scales a cumulant, and Gaussian factors have none.
        closest = new(() => Array.Exists(Kappa, kappa => kappa.AsSpan().ContainsAnyExcept(0))
            ? Posterior.Closest(cancellationToken)
            : new double[Size]);
    }

    public Posterior Posterior { get; }

    public int Size => problem.Size;

    /// <summary>The standardized cumulants by order, from 3, and then site.</summary>
    public double[][] Kappa { get; }

    /// <summary>The largest ρ² between each site and another.</summary>
    public double[] Closest => closest.Value;

    /// <summary>Whether the model is a prior with factors that are proven log-concave, and so has one mode.</summary>
    public bool IsLogConcave =>
        problem.Part.PriorVariance is not null && Array.TrueForAll(problem.Factors, factor => factor.IsLogConcave());

    public static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    public double PowerOf(int site) => problem.Power(site);

    /// <summary>Σₙ κₗₙ ρⱼₙˡ for each site j.</summary>
    public double[] Message(int edges) => messages.ByExponent[edges];

    /// <summary>½ Σ κₗₘ κₗₙ ρₘₙˡ / l!.</summary>
    public double Term(int order) => Vectors.Dot(Kappa[order], Message(order)) / (2 * Factorial(order));

    /// <summary>The error of <see cref="Term"/>, if its sum was sampled or cut short.</summary>
    public double TermError(int order) => (messages.Errors?[order] ?? 0) / (2 * Factorial(order));

    /// <summary>Each site's part of <see cref="Term"/>.</summary>
    public double[] TermBySite(int order)
    {
        var parts = new double[Size];
        Vectors.Multiply(parts, Kappa[order], Message(order), 1 / (2 * Factorial(order)));
        return parts;
    }
}
