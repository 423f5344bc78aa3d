using Wick.Numeric.Dense;
using Wick.Numeric.Generated;

namespace Wick.Numeric.Corrections;

/// <summary>
/// What <see cref="MomentShifts"/> is for factors on two predictors, where w has two entries for each row and W has
/// 2 × 2 blocks. Both are held in terms of the weights. A slice of a cumulant tensor starts at its fixed indices' sum.
/// </summary>
internal sealed class PairShifts
{
    private readonly PairSeries series;
    private readonly double[] plain, skewed;

    /// <summary>Aᵀ W A, by column.</summary>
    private readonly double[][] quadratic;

    /// <param name="series">The series.</param>
    /// <param name="orders">The orders, of 3 and 4.</param>
    /// <param name="fitted">The saturation.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public PairShifts(PairSeries series, int[] orders, Calibration fitted, CancellationToken cancellationToken)
    {
        (this.series, int width) = (series, series.Design.Width);
        Hardware.RequireBytes((double)sizeof(double) * width * width, $"The shifts of {width} effects need");
        quadratic = [.. Enumerable.Range(0, width).Select(_ => new double[width])];
        var found = new RowWeights[series.Rows];
        series.ForColumns((_, n, withR, withS) => found[n] = WeightsOf(n, orders, withR, withS), cancellationToken);
        for (int n = 0; n < series.Rows; n++)
        {
            for (int i = 0; i < 2; i++)
            {
                var form = new double[width];
                series.AddTo(form, n, 1 - i, i);
                for (int j = 0; j < width; j++)
                {
                    if (form[j] != 0)
                    {
                        Vectors.AddScaled(quadratic[j], form[j], found[n].Forms[i]);
                    }
                }
            }
        }

        (plain, skewed, FromOthers) = (new double[width], new double[width], new double[series.Rows]);
        for (int n = 0; n < series.Rows; n++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] r = series.Solved(n, 1, 0), s = series.Solved(n, 0, 1), third = series.Kappa[n][3];
            var (mean, own, _) = found[n];
            double rr = Quadratic(r, r) - own[0], rs = Quadratic(r, s) - own[1], ss = Quadratic(s, s) - own[2];
            FromOthers[n] = Math.Sqrt(rr * rr + 2 * rs * rs + ss * ss);
            double Answer(int i) => (third[i] * rr + 2 * third[i + 1] * rs + third[i + 2] * ss)
                / (2 + 2 * fitted.Saturation * FromOthers[n]);
            series.AddTo(plain, n, mean[0], mean[1]);
            series.AddTo(skewed, n, mean[0] + Answer(0), mean[1] + Answer(1));
        }
    }

    /// <summary>The size of the relative shift of each row's covariance that the other rows cause.</summary>
    public double[] FromOthers { get; }

    /// <summary>The shifts of a point's mean, of its mean with the next term, and of its variance.</summary>
    /// <param name="covariances">Its covariances with the weights.</param>
    public (double Mean, double MeanWithSkew, double Variance) Of(double[] covariances) =>
        (Vectors.Dot(covariances, plain), Vectors.Dot(covariances, skewed), Quadratic(covariances, covariances));

    /// <summary>⟨a, M ⊗ M b⟩ / 2, which is below the orders that are generated.</summary>
    private static double SecondOrder(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, double m11, double m12, double m21, double m22)
    {
        double first = b[0] * m11 + b[1] * m12, second = b[1] * m11 + b[2] * m12;
        return a[0] * (first * m11 + second * m12) / 2 + a[1] * (first * m21 + second * m22)
            + a[2] * (b[0] * m21 * m21 + 2 * b[1] * m21 * m22 + b[2] * m22 * m22) / 2;
    }

    private double Quadratic(double[] left, double[] right)
    {
        double sum = 0;
        for (int j = 0; j < left.Length; j++)
        {
            sum += left[j] * Vectors.Dot(quadratic[j], right);
        }

        return sum;
    }

    private RowWeights WeightsOf(int n, int[] orders, double[] withR, double[] withS)
    {
        int rows = series.Rows;
        double[][] mine = series.Kappa[n], forms = [new double[series.Design.Width], new double[series.Design.Width]];
        double[] mean = new double[2], diagonal = new double[3], own = new double[3];
        Span<double> block = stackalloc double[4];
        for (int m = 0; m < rows; m++)
        {
            double m11 = withR[m], m12 = withR[rows + m], m21 = withS[m], m22 = withS[rows + m];
            block.Clear();
            foreach (int l in orders)
            {
                double[] theirs = series.Kappa[m][l];
                for (int i = 0; i < 3; i++)
                {
                    diagonal[i] += PairTerms.EdgeEdge(l, mine[l + 2].AsSpan(i), theirs, m11, m12, m21, m22);
                }

                for (int i = 0; i < 2; i++)
                {
                    mean[i] += PairTerms.EdgeEdge(l, mine[l + 1].AsSpan(i), theirs, m11, m12, m21, m22);
                    for (int k = 0; k < 2; k++)
                    {
                        block[2 * i + k] += l == 3
                            ? SecondOrder(mine[l].AsSpan(i), theirs.AsSpan(k), m11, m12, m21, m22)
                            : PairTerms.EdgeEdge(l - 1, mine[l].AsSpan(i), theirs.AsSpan(k), m11, m12, m21, m22);
                    }
                }
            }

            series.AddTo(forms[0], m, block[0], block[1]);
            series.AddTo(forms[1], m, block[2], block[3]);
            own[0] += 2 * (block[0] * m11 + block[1] * m12);
            own[1] += block[0] * m21 + block[1] * m22 + block[2] * m11 + block[3] * m12;
            own[2] += 2 * (block[2] * m21 + block[3] * m22);
        }

        series.AddTo(forms[0], n, diagonal[0], diagonal[1]);
        series.AddTo(forms[1], n, diagonal[1], diagonal[2]);
        Vectors.AddScaled(own, 1, diagonal);
        return new RowWeights(mean, own, forms);
    }

    /// <summary>A row's w, its own part in its covariance's shift, and its rows of W A.</summary>
    private sealed record RowWeights(double[] Mean, double[] Own, double[][] Forms);
}
