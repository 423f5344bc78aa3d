using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Dense;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Gradients;

/// <summary>
/// The gradient of log P from one box for each face. The derivative of P in a limit is the density there times the
/// probability of the other limits on that face. Integrating by parts, the gradient G in the covariance S then obeys
/// 2 G S = −Σ (derivative in the limit) (its row of the design) (mean on the face − mean)ᵀ.
/// </summary>
internal sealed class FaceSlopes
{
    /// <summary>A face whose density under EP is this far below another's, in logs, adds nothing.</summary>
    private const double Negligible = 40;

    /// <summary>EP and its correction take about this many times the operations of a sweep.</summary>
    private const double SweepsInSolve = 20;

    private readonly BoxVariables variables;
    private readonly Func<Limits, BoxSolution> solve;
    private readonly CancellationToken cancellationToken;

    /// <summary>The inverse of S on the directions that it resolves.</summary>
    private readonly Block<double> inverse;
    private readonly bool hasUnresolved;

    /// <param name="variables">The caller's variables.</param>
    /// <param name="resolution">
    /// A direction with less than this share of its variance left would magnify the errors of the faces' means, so its
    /// part of G comes from the series.
    /// </param>
    /// <param name="solve">Solves the box on a face.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public FaceSlopes(
        BoxVariables variables, double resolution, Func<Limits, BoxSolution> solve, CancellationToken cancellationToken)
    {
        (this.variables, this.solve, this.cancellationToken) = (variables, solve, cancellationToken);
        Block<double> covariance = variables.Given.Covariance;
        var (root, pivots, _) = PivotedCholesky.Of(covariance, covariance.Rows, cancellationToken)!;
        int rank = pivots.TakeWhile((p, k) => root[p, k] * root[p, k] > resolution * covariance[p, p]).Count();
        var whitening = Block<double>.Create(covariance.Rows, rank);
        for (int k = 0; k < rank; k++)
        {
            whitening[pivots[k], k] = 1;
        }

        Triangular.SolveRows(whitening, root.SelectRows(pivots.AsSpan(0, rank)).Slice(0, 0, rank, rank));
        inverse = Times(whitening, whitening.Transposed);
        hasUnresolved = rank < covariance.Rows;
    }

    /// <summary>Whether EP failed on a face.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>The gradient of P, over the exponential of <paramref name="logNormalizer"/>.</summary>
    public Slopes Of(BoxSolution box, double logNormalizer)
    {
        Limits limits = box.Limits;
        Face[] faces = Weighty(box);
        var solutions = new InferenceResult[faces.Length];
        Workers.For(faces.Length, SweepsInSolve * faces.Length * limits.Prior.Part.SweepOperations, f =>
            solutions[f] = solve(limits.On(faces[f])).Result);

        var slopes = new Slopes(variables);
        int size = variables.Given.Size, first = variables.FirstGiven;
        var moments = Block<double>.Create(variables.Limited, size);
        for (int f = 0; f < faces.Length; f++)
        {
            Face face = limits.AsGiven(faces[f]);
            double slope = slopes.Of(face) = face.Sign / Math.Sqrt(limits.Prior.Variance[face.Variable])
                * Math.Exp(Normal.LogPdf(face.Distance) + solutions[f].LogZ - logNormalizer);
            HasFailed |= solutions[f].ErrorEstimate is double.PositiveInfinity && slope != 0;
            for (int j = 0; j < size && slope != 0; j++)
            {
                moments[face.Variable, j] -= slope * (solutions[f].Mean[first + j] - limits.Prior.Mean[first + j]) / 2;
            }
        }

        if (hasUnresolved && limits.Prior.IsFormed)
        {
            SeriesSlopes.Of(box, variables, Math.Exp(box.Result.LogZ - logNormalizer), cancellationToken)
                .Covariance.CopyTo(slopes.Covariance);
        }

        Match(slopes.Covariance, variables.ToGiven(moments));
        return slopes;
    }

    private static Block<double> Times(Block<double> left, Block<double> right)
    {
        var product = Block<double>.Create(left.Rows, right.Columns);
        Product.Multiply(product, left, right);
        return product;
    }

    private static Face[] Weighty(BoxSolution box)
    {
        Face[] faces = box.Limits.Faces();
        double[] logs = Array.ConvertAll(faces, face =>
        {
            var (mean, variance) = box.Series!.Point.Cavity(face.Variable, 1);
            double inside = face.Sign * ((face.Sign > 0 ? box.Limits.Upper : box.Limits.Lower)[face.Variable] - mean);
            return box.Result.Converged && inside > 0 ? -inside * inside / (2 * variance) : 0;
        });
        double least = logs.DefaultIfEmpty().Max() - Negligible;
        return [.. faces.Where((_, f) => !(logs[f] < least))];
    }

    /// <summary>Changes a symmetric G so that G S = B. With E = (B − G S) S⁻, it adds E + Eᵀ − sym(S⁻ S E).</summary>
    private void Match(Block<double> gradient, Block<double> wanted)
    {
        Block<double> covariance = variables.Given.Covariance;
        Product.Multiply(wanted, gradient, covariance, -1, accumulate: true);
        Block<double> change = Times(wanted, inverse);
        Block<double> resolved = hasUnresolved ? Times(inverse, Times(covariance, change)) : change;
        for (int j = 0; j < gradient.Rows; j++)
        {
            for (int i = 0; i < gradient.Rows; i++)
            {
                gradient[i, j] += change[i, j] + change[j, i] - (resolved[i, j] + resolved[j, i]) / 2;
            }
        }
    }
}
