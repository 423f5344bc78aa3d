using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Learning;

/// <summary>
/// A model's factors as a function of the parameters that are to be learned. The base class has none.
/// </summary>
internal class Likelihood(Factor[] factors, double[]? noiseScales = null)
{
    /// <summary>The step of a central difference, relative to the parameter.</summary>
    private const double RelativeStep = 1e-5;

    /// <summary>The variance that stands for none, relative to the mean squared.</summary>
    private const double LeastVariance = 1e-18;

    /// <summary>The factors as they were given.</summary>
    public Factor[] Factors => factors;

    /// <summary>What a learned scale of the noise is multiplied by in each row; null for 1.</summary>
    public double[]? NoiseScales => noiseScales;

    public virtual Unknown[] Unknowns => [];

    /// <summary>The place among the unknowns of the noise's scale, or −1.</summary>
    public virtual int ScaleIndex => -1;

    /// <summary>Without a scale, the place of what may set the noise instead, as a dispersion does; or −1.</summary>
    public virtual int ShapeIndex => -1;

    /// <summary>A likelihood that learns these parameters, besides those that this one does.</summary>
    /// <exception cref="WickException">There is no such parameter to learn.</exception>
    public virtual Likelihood Adding(IReadOnlyList<string> names) =>
        new SharedParameters(factors, [.. Unknowns.Select(unknown => unknown.Name), .. names], noiseScales);

    /// <exception cref="WickException">The factors do not allow these values.</exception>
    public virtual Factor[] At(double[] values) => factors;

    /// <summary>∂ log Z_EP / ∂ value = Σₙ ∂ log Zₙ / ∂ value, with the cavities held fixed.</summary>
    /// <param name="problem">The problem that was posed, with the factors from <see cref="At"/>.</param>
    /// <param name="point">Its fixed point, in which EP may have cut the factors into parts.</param>
    public virtual double[] Gradient(SiteProblem problem, FixedPoint point) => [];

    /// <summary>The values as a user knows them.</summary>
    public virtual IReadOnlyDictionary<string, double> Describe(double[] values) =>
        Unknowns.Select((unknown, k) => (unknown.Name, values[k])).ToDictionary().AsReadOnly();

    /// <summary>A note on a value that is at the edge of the search, if there is one.</summary>
    public virtual string? Explain(double[] values) => Unknowns
        .Select((unknown, k) => !unknown.IsAtEdge(values[k]) ? null : FormattableString.Invariant(
            $"The evidence has no maximum in {unknown.Name}: the search stopped at its limit, {values[k]:G3}."))
        .FirstOrDefault(note => note is not null);

    /// <summary>Each site's share of the gradient in some parameters of its factor, by parameter and site.</summary>
    /// <param name="problem">The problem that was posed.</param>
    /// <param name="point">Its fixed point.</param>
    /// <param name="names">The parameters. A factor that lacks one has no share in it.</param>
    protected static double[][] SiteGradients(SiteProblem problem, FixedPoint point, string[] names)
    {
        if (problem.Link is not null)
        {
            double[][] byRow = PairTilt.OfEach(problem, point.Sites, point.Marginals, tilt => tilt.ParameterGradient());
            return [.. names.Select(problem.Factors[0].GetKind()!.IndexOf)
                .Select(k => Array.ConvertAll(byRow, own => own[k]))];
        }

        double[][] shares = [.. names.Select(_ => new double[problem.Size])];
        Workers.ForRanges(problem.Size, Iterate.SitesInTask, Iterate.TiltOperations * problem.Size, (from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                if (problem.Factors[i].GetKind() is { } kind)
                {
                    double[] gradient = SiteGradient(problem, point, i, kind, names);
                    for (int k = 0; k < names.Length; k++)
                    {
                        shares[k][i] = kind.IndexOf(names[k]) is >= 0 and int index ? gradient[index] : 0;
                    }
                }
            }
        });
        return shares;
    }

    private static double[] SiteGradient(SiteProblem problem, FixedPoint point, int i, FactorKind kind, string[] names)
    {
        Factor factor = problem.Factors[i];
        double power = point.Problem.Power(i);
        var (mean, variance) = point.Cavity(i, 1 / power);
        variance = variance > 0 ? variance : LeastVariance * (1 + mean * mean);
        var gradient = new double[kind.Parameters.Count];
        int parts = (int)Math.Round(power / problem.Power(i));
        if (parts == 1)
        {
            factor.ParameterGradient(mean, variance, gradient);
        }
        else
        {
            // Under fractional EP the site belongs to a root of the factor, which has no formula for its gradient.
            foreach (string name in names.Where(name => kind.IndexOf(name) >= 0))
            {
                double value = factor.ParameterValues()[kind.IndexOf(name)];
                double step = RelativeStep * (value == 0 ? 1 : Math.Abs(value));
                double LogZ(double moved) => factor.With(name, moved).Root(parts)!.Tilt(mean, variance, []);
                gradient[kind.IndexOf(name)] =
                    double.IsFinite(value) ? (LogZ(value + step) - LogZ(value - step)) / (2 * step) : 0;
            }
        }

        return Array.ConvertAll(gradient, slope => power * slope);
    }
}
