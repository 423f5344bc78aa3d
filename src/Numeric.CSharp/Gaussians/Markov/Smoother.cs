using System.Runtime.CompilerServices;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// The pass back along a filtered chain, in the form of Bryson and Frazier, which inverts nothing. It carries the slope
/// r and the curvature −N, in the state's mean, of the log evidence of the sites behind it. A state with moments m and
/// P before those sites has m + P r and P − P N P under q.
/// </summary>
internal static unsafe class Smoother
{
    /// <summary>Something that is gathered on the way back.</summary>
    public interface IVisitor
    {
        /// <summary>Sees r and N of the sites after a position.</summary>
        void Before(in Place place);

        /// <summary>Sees r and N with the position's own site.</summary>
        void After(in Place place);
    }

    /// <summary>Writes the marginals of q, for the sites that the filter last ran on.</summary>
    public static void FindMarginals(
        KalmanFilter filter, Sites sites, Marginals marginals, CancellationToken cancellationToken)
    {
        marginals.LogNormalizer = -filter.LogDeterminant / 2;
        Walk(filter, sites, new MarginalWriter(filter.Chain, marginals), cancellationToken);
    }

    public static void Walk<T>(KalmanFilter filter, Sites sites, T visitor, CancellationToken cancellationToken)
        where T : struct, IVisitor
    {
        Action<KalmanFilter, Sites, T, CancellationToken> walk = filter.Chain.System.Size switch
        {
            1 => Walk<T, IStates.One>,
            2 => Walk<T, IStates.Two>,
            3 => Walk<T, IStates.Three>,
            _ => Walk<T, IStates.Any>,
        };
        walk(filter, sites, visitor, cancellationToken);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Walk<T, TStates>(KalmanFilter filter, Sites sites, T visitor, CancellationToken token)
        where T : struct, IVisitor
        where TStates : struct, IStates
    {
        int d = TStates.Count(filter.Chain.System.Size);
        double* slope = stackalloc double[d], curvature = stackalloc double[d * d], half = stackalloc double[d * d];
        double* column = stackalloc double[d], moved = stackalloc double[d];
        var place = new Place { Size = d, Slope = slope, Curvature = curvature, Column = column };
        for (int position = filter.Chain.Length - 1; position >= 0; position--)
        {
            if (position % Chain.Stretch == 0)
            {
                token.ThrowIfCancellationRequested();
            }

            fixed (double* a = filter.Chain.Step(position), m = filter.Predicted(position))
            {
                double* p = m + d;
                var (precision, shift) = filter.SiteAt(sites, position);
                double share = 1 / (1 + precision * p[0]);
                column[0] = share;
                for (int i = 1; i < d; i++)
                {
                    column[i] = -precision * share * p[i];
                }

                place.Transition = a;
                place.Mean = m;
                (place.Position, place.Precision, place.Shift) = (position, precision, shift);
                visitor.Before(place);

                // Through the site: r ← Jᵀ r + c (ν − τm₀) e₀ and N ← Jᵀ N J + τc e₀ e₀ᵀ.
                slope[0] = Small.Dot(d, column, 1, slope) + share * (shift - precision * m[0]);
                Small.Apply(d, moved, curvature, column);
                moved[0] = Small.Dot(d, column, 1, moved) + precision * share;
                for (int i = 0; i < d; i++)
                {
                    curvature[i] = curvature[i * d] = moved[i];
                }

                visitor.After(place);

                // Through the step: r ← Aᵀ r and N ← Aᵀ N A.
                Small.ApplyTransposed(d, moved, a, slope);
                for (int i = 0; i < d; i++)
                {
                    slope[i] = moved[i];
                    for (int j = 0; j < d; j++)
                    {
                        half[i * d + j] = Small.Dot(d, a + i, d, curvature + j * d);
                    }
                }

                for (int i = 0; i < d; i++)
                {
                    for (int j = 0; j <= i; j++)
                    {
                        curvature[i * d + j] = curvature[j * d + i] = Small.Dot(d, a + j, d, half + i * d);
                    }
                }
            }
        }
    }

    /// <summary>One position on the way back, in the units of the state. It holds only during a visit.</summary>
    public struct Place
    {
        public int Size, Position;
        public double Precision, Shift;

        /// <summary>A into this position, m before its site, r and N.</summary>
        public double* Transition, Mean, Slope, Curvature;

        /// <summary>The first column of J = I − τc P e₀ e₀ᵀ, which takes a change of m through the site.</summary>
        public double* Column;

        /// <summary>P before the site.</summary>
        public readonly double* Covariance => Mean + Size;

        /// <summary>Q of the step into this position.</summary>
        public readonly double* Noise => Transition + Size * Size;

        /// <summary>c = 1 / (1 + τv).</summary>
        public readonly double Share => Column[0];
    }

    private readonly struct MarginalWriter(Chain chain, Marginals marginals) : IVisitor
    {
        private readonly double deviation = Math.Sqrt(chain.System.Variance);
        private readonly double inverseDeviation = 1 / Math.Sqrt(chain.System.Variance);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Before(in Place place)
        {
            int d = place.Size, i = chain.Order[place.Position];
            double* p = place.Covariance;
            double share = place.Share, pull = Small.Dot(d, p, 1, place.Slope), explained = 0;
            for (int k = 0; k < d; k++)
            {
                explained += p[k] * Small.Dot(d, place.Curvature + k * d, 1, p);
            }

            // 1 − τσ² is a sum, so the cavity keeps its digits under the strongest site.
            double variance = share * (p[0] - share * explained) * chain.System.Variance;
            double retained = share * (1 + place.Precision * share * explained);
            marginals.Variance[i] = variance > 0 ? variance : double.NaN;
            marginals.CavityPrecision[i] = retained / variance;
            marginals.Offset[i] = share * (place.Mean[0] + pull + p[0] * place.Shift) * deviation;
            marginals.CavitySlope[i] =
                share * (place.Precision * (place.Mean[0] + pull) - place.Shift) * inverseDeviation;
        }

        /// <summary>μᵀ K⁻¹ μ = Σ rᵀ Q r, whose terms do not cancel as those of α · μ do at strong sites.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void After(in Place place)
        {
            int d = place.Size;
            double energy = 0;
            for (int k = 0; k < d; k++)
            {
                energy += place.Slope[k] * Small.Dot(d, place.Noise + k * d, 1, place.Slope);
            }

            marginals.LogNormalizer -= energy / 2;
        }
    }
}
