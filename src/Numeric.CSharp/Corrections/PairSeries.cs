using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Generated;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Corrections;

/// <summary>The series where each row's factor is on two predictors, and so is an edge with power 1.</summary>
internal sealed class PairSeries
{
    /// <summary>The highest order of the generated contractions.</summary>
    public const int HighestOrder = 6;

    /// <summary>A contraction takes about as long as this many operations of a matrix product.</summary>
    private const double PairOperations = 1000;

    /// <summary>The rows are dealt into this many parts, whatever the threads, so that sums repeat.</summary>
    public const int Parts = 4;

    private readonly PairRoot[] roots;

    public PairSeries(FixedPoint point, int highestOrder)
    {
        var tilted = PairTilt.OfEach(
            point.Problem, point.Sites, point.Marginals, tilt => (tilt.Root, Found: tilt.Cumulants(highestOrder)));
        (Weights, roots) = (point.Posterior.Weights!, Array.ConvertAll(tilted, own => own.Root));
        Kappa = Array.ConvertAll(tilted, own => own.Found.Kappa);
        QuadratureError = Math.Abs(point.Marginals.LogNormalizer + tilted.Sum(own => own.Found.LogMass) - point.LogZ);
    }

    public Weights Weights { get; }

    public SparseRows Design => Weights.Factor.Design;

    public int Rows => roots.Length;

    /// <summary>The whitened cumulants, by row and then order.</summary>
    public double[][][] Kappa { get; }

    /// <summary>How far the finer rule of the cumulants would move log Z_EP.</summary>
    public double QuadratureError { get; }

    /// <summary>Each row's part of ½ Σ ⟨κₘ, Mₘₙ^⊗l κₙ⟩ / l!, for each of some orders l.</summary>
    public double[][] Terms(int[] orders, CancellationToken cancellationToken)
    {
        double[][] terms = Array.ConvertAll(orders, _ => new double[Rows]);
        ForColumns((_, n, withR, withS) =>
        {
            foreach (var (k, l) in orders.Index())
            {
                double sum = 0;
                for (int m = 0; m < Rows; m++)
                {
                    sum += PairTerms.EdgeEdge(
                        l, Kappa[n][l], Kappa[m][l], withR[m], withR[Rows + m], withS[m], withS[Rows + m]);
                }

                terms[k][n] = sum / 2;
            }
        }, cancellationToken);
        return terms;
    }

    /// <summary>
    /// Visits each row, with its part and the covariances of its r and its s with those of the other rows: every r,
    /// and then every s. Its own are zero.
    /// </summary>
    public void ForColumns(Action<int, int, double[], double[]> visit, CancellationToken cancellationToken) =>
        Workers.For(Parts, PairOperations * Rows * Rows, part =>
        {
            double[] withR = new double[Design.Count], withS = new double[Design.Count];
            for (int n = part; n < Rows; n += Parts)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Whitened(Solved(n, 1, 0), withR);
                Whitened(Solved(n, 0, 1), withS);
                withR[n] = withR[Rows + n] = withS[n] = withS[Rows + n] = 0;
                visit(part, n, withR, withS);
            }
        });

    /// <summary>Adds a linear form in a row's (r, s) to one in the weights.</summary>
    public void AddTo(double[] form, int row, double r, double s)
    {
        var (x, z) = roots[row].Form(r, s);
        Design.AddTo(form, row, x);
        Design.AddTo(form, Rows + row, z);
    }

    /// <summary>The covariances of the weights with a linear form in a row's (r, s).</summary>
    public double[] Solved(int row, double r, double s)
    {
        var form = new double[Design.Width];
        AddTo(form, row, r, s);
        Weights.Factor.Solve(form);
        return form;
    }

    /// <summary>Writes every row's r, and then every s, at some weights.</summary>
    public void Whitened(double[] weights, double[] values)
    {
        Design.Apply(weights, values);
        for (int m = 0; m < Rows; m++)
        {
            (values[m], values[Rows + m]) = roots[m].Whiten(values[m], values[Rows + m]);
        }
    }
}
