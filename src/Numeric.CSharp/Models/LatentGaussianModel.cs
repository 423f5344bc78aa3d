using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;

namespace Wick.Numeric;

/// <summary>p(x) = f₀(x) ∏ tₙ(xₙ) / Z, for a Gaussian part f₀ and one factor for each variable.</summary>
public sealed class LatentGaussianModel
{
    private readonly SiteProblem problem;
    private readonly Prior? prior;

    private LatentGaussianModel(SiteProblem problem, Prior? prior) => (this.problem, this.prior) = (problem, prior);

    /// <summary>The model with the prior N(mean, covariance). The covariance may be singular.</summary>
    /// <exception cref="WickException">A shape or an entry is wrong, or the matrix is no covariance.</exception>
    public static LatentGaussianModel FromPrior(
        double[,] covariance, IEnumerable<Factor> factors, IEnumerable<double>? mean = null)
    {
        var prior = Prior.From(covariance, mean);
        return new(new SiteProblem(prior.Part, Inputs.Factors(factors, prior.Size)), prior);
    }

    /// <inheritdoc cref="FromPrior(double[,], IEnumerable{Factor}, IEnumerable{double})"/>
    public static LatentGaussianModel FromPrior(
        Matrix<double> covariance, IEnumerable<Factor> factors, IEnumerable<double>? mean = null) =>
        FromPrior(covariance.ToArray(), factors, mean);

    /// <summary>
    /// The model with f₀ = exp(½ xᵀJx + θᵀx), for symmetric couplings J, which may be indefinite, and fields θ.
    /// </summary>
    /// <exception cref="WickException">A shape or an entry is wrong.</exception>
    public static LatentGaussianModel FromCouplings(
        double[,] couplings, IEnumerable<double> fields, IEnumerable<Factor> factors)
    {
        Block<double> matrix = Inputs.Symmetric(couplings, "J");
        double[] theta = Inputs.Vector(fields, matrix.Rows, "theta");
        return new(new SiteProblem(new CouplingPart(matrix, theta), Inputs.Factors(factors, matrix.Rows)), null);
    }

    /// <inheritdoc cref="FromCouplings(double[,], IEnumerable{double}, IEnumerable{Factor})"/>
    public static LatentGaussianModel FromCouplings(
        Matrix<double> couplings, IEnumerable<double> fields, IEnumerable<Factor> factors) =>
        FromCouplings(couplings.ToArray(), fields, factors);

    /// <summary>
    /// The model f₀ ∏ tₙ^Dₙ, approximated by power EP. To put several factors on one variable, repeat its row and
    /// column in the covariance.
    /// </summary>
    /// <param name="powers">One power above zero for each factor.</param>
    public LatentGaussianModel WithPowers(IEnumerable<double> powers) =>
        new(problem with { Powers = Inputs.Powers(powers, problem.Size) }, prior);

    /// <summary>Runs EP, corrects it, and estimates the error that is left.</summary>
    /// <exception cref="WickException">
    /// The options do not suit the factors, or the model cannot be normalized.
    /// </exception>
    public InferenceResult Solve(InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        InferenceResult result =
            Solver.Solve(problem, Inputs.Options(options, problem.Factors), null, cancellationToken).Result;
        return prior?.Noted(result) ?? result;
    }
}
