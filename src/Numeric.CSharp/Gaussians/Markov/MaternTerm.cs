namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// A Matérn process of smoothness d − ½, as the first of d states. With time u in units of 1 / rate, each state decays
/// and is driven by the next, y′ᵢ = −yᵢ + yᵢ₊₁, and the last by white noise. A constant has one state and no rate.
/// </summary>
/// <param name="Size">d, from 1 to 3.</param>
/// <param name="Rate">√(2d − 1) / lengthscale.</param>
/// <param name="Amplitude">The standard deviation of the process.</param>
internal readonly record struct MaternTerm(int Size, double Rate, double Amplitude)
{
    /// <summary>Beyond this u the past is forgotten, before its products can become subnormal and slow.</summary>
    public const double Forgotten = 160;

    /// <summary>Up to this 2u, the noise that a step gathers is summed as a series, in which nothing cancels.</summary>
    private const double SeriesRange = 2;

    /// <summary>The strength of the white noise, which gives the first state its variance.</summary>
    public double Drive => Amplitude * Amplitude * (Size == 1 ? 2 : Size == 2 ? 4 : 16.0 / 3);

    /// <summary>C(p + r, p) / 2^(p + r + 1), in rows of three.</summary>
    private static ReadOnlySpan<double> Stationary =>
        [1.0 / 2, 1.0 / 4, 1.0 / 8, 1.0 / 4, 1.0 / 4, 3.0 / 16, 1.0 / 8, 3.0 / 16, 3.0 / 16];

    /// <summary>The u of a gap in time. An infinite gap starts even a constant afresh.</summary>
    public double Elapsed(double gap) => double.IsPositiveInfinity(gap) ? gap : Rate * gap;

    /// <summary>
    /// Writes the transition Aᵢⱼ = e⁻ᵘ uʲ⁻ⁱ / (j − i)! over a gap, and the covariance Q of the noise that it gathers,
    /// into zeroed rows that lie <paramref name="stride"/> apart. For states that are p and r places from the last,
    /// Q is its stationary value times the chance of more than p + r events of a Poisson count with mean 2u.
    /// </summary>
    public void Step(double gap, Span<double> transition, Span<double> noise, int stride)
    {
        double u = Elapsed(gap), decay = u < Forgotten ? Math.Exp(-u) : 0;
        Span<double> tails = stackalloc double[5];
        PoissonTails(decay > 0 ? 2 * u : 2 * Forgotten, decay * decay, tails[..(2 * Size - 1)]);
        for (int i = 0; i < Size; i++)
        {
            double entry = decay;
            for (int j = i; j < Size && decay > 0; entry *= u / (++j - i))
            {
                transition[i * stride + j] = entry;
            }

            for (int j = 0; j < Size; j++)
            {
                int p = Size - 1 - i, r = Size - 1 - j;
                noise[i * stride + j] = Drive * Stationary[3 * p + r] * tails[p + r];
            }
        }
    }

    /// <summary>Writes the chances of more than 0, 1, … events, given that of none.</summary>
    private static void PoissonTails(double mean, double none, Span<double> tails)
    {
        double term = none, atMost = 0;
        for (int k = 0; k < tails.Length; term *= mean / ++k)
        {
            atMost += tails[k] = term;
        }

        double tail = mean > SeriesRange ? 1 - atMost : 0;
        for (int k = tails.Length + 1; mean <= SeriesRange && tail + term > tail; term *= mean / k++)
        {
            tail += term;
        }

        for (int k = tails.Length - 1; k >= 0; k--)
        {
            (tails[k], tail) = (tail, tail + tails[k]);
        }
    }
}
