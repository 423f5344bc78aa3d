using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// The mean m and covariance P of the state at each position, given the sites before it. With v = P₀₀, a site leaves
/// the share c = 1 / (1 + τv) of the first state's variance, whether τ is zero, negative or huge.
/// </summary>
/// <remarks>
/// A negative site may leave P indefinite until later sites mend it. The algebra holds all the same, and by the law of
/// inertia q is proper exactly when as many positive sites as negative ones have c &lt; 0.
/// </remarks>
internal sealed unsafe class KalmanFilter(Chain chain)
{
    /// <summary>A running product is moved into its sum of logs before it leaves this range.</summary>
    private const double LargestProduct = 1e100;

    private readonly double deviation = Math.Sqrt(chain.System.Variance);
    private readonly Block<double> predicted =
        Block<double>.Create(chain.System.Size * (chain.System.Size + 1), chain.Length);

    public Chain Chain => chain;

    /// <summary>log det(I + K T).</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>m and then P.</summary>
    public ReadOnlySpan<double> Predicted(int position) => predicted.Column(position);

    /// <summary>τ and ν at a position, in the units of the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Precision, double Shift) SiteAt(Sites sites, int position)
    {
        int i = chain.Order[position];
        return (sites.Parameters[i] * chain.System.Variance, sites.Parameters[sites.Count + i] * deviation);
    }

    /// <summary>Writes P after a site. Its first row is a product, since the difference would cancel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Observe(int d, double* after, double* before, double precision, double share)
    {
        for (int i = 0; i < d; i++)
        {
            after[i] = after[i * d] = share * before[i];
            for (int j = 1; j <= i; j++)
            {
                after[i * d + j] = after[j * d + i] = before[i * d + j] - precision * after[i] * before[j];
            }
        }
    }

    /// <summary>Returns whether q is proper.</summary>
    public bool Run(Sites sites, CancellationToken cancellationToken) => chain.System.Size switch
    {
        1 => Run<IStates.One>(sites, cancellationToken),
        2 => Run<IStates.Two>(sites, cancellationToken),
        3 => Run<IStates.Three>(sites, cancellationToken),
        _ => Run<IStates.Any>(sites, cancellationToken),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Run<TStates>(Sites sites, CancellationToken cancellationToken)
        where TStates : struct, IStates
    {
        int d = TStates.Count(chain.System.Size), unmended = 0;
        double* mean = stackalloc double[d], covariance = stackalloc double[d * d], half = stackalloc double[d * d];
        double product = 1, logs = 0;
        for (int position = 0; position < chain.Length; position++)
        {
            if (position % Chain.Stretch == 0)
            {
                cancellationToken.ThrowIfCancellationRequested();
            }

            fixed (double* a = chain.Step(position), m = predicted.Column(position))
            {
                double* p = m + d, noise = a + d * d;
                Small.Apply(d, m, a, mean);
                Small.MultiplyTransposed(d, half, a, covariance);
                for (int i = 0; i < d; i++)
                {
                    for (int j = 0; j <= i; j++)
                    {
                        p[i * d + j] = p[j * d + i] = noise[i * d + j] + Small.Dot(d, half + i * d, 1, a + j * d);
                    }
                }

                var (precision, shift) = SiteAt(sites, position);
                double pivot = 1 + precision * p[0], share = 1 / pivot, pull = share * (shift - precision * m[0]);
                Observe(d, covariance, p, precision, share);
                mean[0] = share * (m[0] + p[0] * shift);
                for (int i = 1; i < d; i++)
                {
                    mean[i] = m[i] + p[i] * pull;
                }

                unmended += pivot > 0 ? 0 : precision < 0 ? 1 : -1;
                product *= Math.Abs(pivot);
            }

            if (product is > LargestProduct or < 1 / LargestProduct)
            {
                (logs, product) = (logs + Math.Log(product), 1);
            }
        }

        LogDeterminant = logs + Math.Log(product);
        return unmended == 0 && double.IsFinite(LogDeterminant);
    }
}
