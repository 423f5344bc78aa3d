using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Boxes;
using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Models;

namespace Wick.Numeric;

/// <summary>log P(lower &lt; x &lt; upper) for x ~ N(mean, covariance), and the moments of x inside that box.</summary>
/// <remarks>
/// Perfectly correlated variables have their limits merged. If the limits that are left fall into independent groups of
/// at most three, the best estimates come from quadrature, to about 1e-10. Otherwise, where P is near 1, they come from
/// draws outside the box, which give 1 − P to 1%. EP's values are reported beside them.
/// </remarks>
public sealed class GaussianBox
{
    private readonly BoxVariables variables;
    private readonly Limits limits;

    /// <summary>Describes the problem. Limits may be infinite, and the covariance singular.</summary>
    /// <exception cref="WickException">A shape or an entry is wrong, or the matrix is no covariance.</exception>
    public GaussianBox(
        double[,] covariance, IEnumerable<double> lower, IEnumerable<double> upper, IEnumerable<double>? mean = null)
        : this(new BoxVariables(Prior.From(covariance, mean), null), lower, upper)
    {
    }

    /// <inheritdoc cref="GaussianBox(double[,], IEnumerable{double}, IEnumerable{double}, IEnumerable{double})"/>
    public GaussianBox(
        Matrix<double> covariance,
        IEnumerable<double> lower,
        IEnumerable<double> upper,
        IEnumerable<double>? mean = null)
        : this(covariance.ToArray(), lower, upper, mean)
    {
    }

    /// <summary>A box whose limits act on x = design × w, where the covariance and the mean are those of w.</summary>
    /// <exception cref="WickException">A shape or an entry is wrong, or the matrix is no covariance.</exception>
    public GaussianBox(
        double[,] design,
        double[,] covariance,
        IEnumerable<double> lower,
        IEnumerable<double> upper,
        IEnumerable<double>? mean = null)
        : this(
            new BoxVariables(Prior.From(covariance, mean), design ?? throw new ArgumentNullException(nameof(design))),
            lower, upper)
    {
    }

    private GaussianBox(BoxVariables variables, IEnumerable<double> lower, IEnumerable<double> upper)
    {
        ArgumentNullException.ThrowIfNull(lower);
        ArgumentNullException.ThrowIfNull(upper);
        double[] low = Inputs.Vector(lower, variables.Limited, nameof(lower), allowInfinite: true);
        double[] high = Inputs.Vector(upper, variables.Limited, nameof(upper), allowInfinite: true);
        for (int i = 0; i < low.Length; i++)
        {
            if (low[i] > high[i])
            {
                throw WickException.From($"lower[{i}] is {low[i]}, which is above upper[{i}], {high[i]}.");
            }
        }

        (this.variables, limits) = (variables, variables.LimitedTo(low, high));
    }

    /// <summary>
    /// Makes the distribution a multivariate t, with the mean as its location and the covariance as its scale matrix.
    /// The default, +∞, is the Gaussian.
    /// </summary>
    /// <exception cref="WickException">The value is not above 0.</exception>
    public double DegreesOfFreedom
    {
        get;
        init => field = value > 0 ? value
            : throw WickException.From($"The degrees of freedom, df, must be above 0, but are {value}.");
    } = double.PositiveInfinity;

    /// <summary>Computes log P as <see cref="InferenceResult.LogZ"/>, which is −∞ for a box without mass.</summary>
    public InferenceResult Solve(InferenceOptions? options = null, CancellationToken cancellationToken = default) =>
        Analyze(null, options, cancellationToken);

    /// <summary>Solves the box, and gives 1 − P and whatever else is requested.</summary>
    /// <exception cref="WickException">
    /// The request makes no sense, or asks for draws where there is no mass.
    /// </exception>
    public BoxResult Analyze(
        BoxRequest? request = null, InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        request ??= new BoxRequest();
        request.Validate();
        options = Inputs.Options(options, [new IntervalFactor()]);
        return new BoxAnalysis(variables, DegreesOfFreedom, options, cancellationToken).Run(limits, request);
    }
}
