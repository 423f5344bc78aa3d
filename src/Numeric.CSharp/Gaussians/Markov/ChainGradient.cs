using System.Runtime.CompilerServices;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// The slopes of log Z_EP in the logs of each term's lengthscale and amplitude. Its slopes in a position's m and P are
/// r and M / 2, with M = r rᵀ − N. An amplitude scales its term's Q. A longer step u moves m by F m and P by
/// F P + P Fᵀ + W, where F is the term's matrix of decay and drive, and W holds the white noise.
/// </summary>
internal readonly unsafe struct ChainGradient(Chain chain, (double Lengthscale, double Amplitude)[] slopes)
    : Smoother.IVisitor
{
    public static (double Lengthscale, double Amplitude)[] Of(
        Chain chain, Sites sites, CancellationToken cancellationToken)
    {
        var filter = new KalmanFilter(chain);
        filter.Run(sites, cancellationToken);
        var slopes = new (double, double)[chain.System.Terms.Length];
        Smoother.Walk(filter, sites, new ChainGradient(chain, slopes), cancellationToken);
        return slopes;
    }

    public void Before(in Smoother.Place place)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void After(in Smoother.Place place)
    {
        int d = place.Size;
        double* byNoise = stackalloc double[d * d], byMotion = stackalloc double[d * d];
        Span<double> transition = stackalloc double[9], noise = stackalloc double[9];
        for (int i = 0; i < d; i++)
        {
            for (int j = 0; j < d; j++)
            {
                byNoise[i * d + j] = place.Slope[i] * place.Slope[j] - place.Curvature[i * d + j];
            }

            for (int j = 0; j < d; j++)
            {
                byMotion[i * d + j] =
                    place.Slope[i] * place.Mean[j] + Small.Dot(d, byNoise + i * d, 1, place.Covariance + j * d);
            }
        }

        chain.System.SeparateSlopes(new Span<double>(byMotion, d * d), new Span<double>(byNoise, d * d));
        double gap = chain.Gap(place.Position);
        for (int k = 0; k < slopes.Length; k++)
        {
            MaternTerm term = chain.System.Terms[k];
            term.Step(gap, transition, noise, term.Size);
            int corner = chain.System.StartOf(k) * (d + 1), last = term.Size - 1;
            double byStep = term.Drive / 2 * byNoise[corner + last * (d + 1)], u = term.Elapsed(gap);
            for (int i = 0; i <= last; i++)
            {
                double* diagonal = byMotion + corner + i * (d + 1);
                byStep += (i < last ? diagonal[1] : 0) - diagonal[0];
                for (int j = 0; j <= last; j++)
                {
                    slopes[k].Amplitude += byNoise[corner + i * d + j] * noise[i * term.Size + j];
                }
            }

            slopes[k].Lengthscale -= u < MaternTerm.Forgotten ? u * byStep : 0;
        }
    }
}
