using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Processes;

namespace Wick.Numeric.Terms;

/// <summary>Any kernel, seen through inducing points P: f = F z, with F = K_NP L⁻ᵀ and K_PP = L Lᵀ.</summary>
internal sealed class InducingTerm : KernelTerm
{
    /// <summary>
    /// The share of the mean variance that is added to each inducing point, so that L exists at any lengthscale and
    /// the gradient, which divides by it twice, keeps half its digits.
    /// </summary>
    private const double Jitter = 1e-8;

    private readonly Block<double> inducing;

    /// <summary>It has so many points, or all the different inputs if they are no more.</summary>
    public InducingTerm(CurveRows data, Kernel kernel, int count, LatentUnits units, Func<int, double> guess)
        : base(data, kernel, units, guess)
    {
        Block<double> different = Points.SelectRows(
            [.. Enumerable.Range(0, Points.Rows).DistinctBy(i => string.Join(' ', Points.RowToArray(i)))]);
        RequireMemory(Points.Rows, Math.Min(count, different.Rows));
        inducing = different.Rows <= count
            ? different
            : InducingPoints.Choose(Given, different, count, seed: 0, CancellationToken.None);
    }

    public override int Width => inducing.Rows;

    protected override int Held => inducing.Rows;

    /// <summary>
    /// The curves about their own mean: the intercept and the process share the level, so a band that held it would
    /// hide the shape.
    /// </summary>
    public override Linear Effects(double[] values)
    {
        Linear curves = base.Effects(values);
        double[] level = new double[Width];
        int count = curves.Rows.Count;
        curves.Rows.ApplyTransposed([.. Enumerable.Repeat(Data.IsCentred ? 1.0 / count : 0, count)], level);
        for (int k = 0; k < count; k++)
        {
            Vectors.AddScaled(curves.Rows.Values.AsSpan(k * Width, Width), -1, level);
        }

        return curves;
    }

    /// <summary>With G = ∂ log Z / ∂F and H = G L⁻¹, it is H · ∂K_NP − ½ L⁻ᵀ Fᵀ H · ∂K_PP.</summary>
    public override double[] Gradient(double[] values, TermPosterior q)
    {
        if (values.Length == 0)
        {
            return [];
        }

        Kernel kernel = Free.At(values);
        Block<double> pull = Block<double>.Create(Points.Rows, Width), lower = Root(kernel), inverse = lower.Clone();
        for (int j = 0; j < Width; j++)
        {
            double[] slopes = q.SlopesOfColumn(j);
            foreach (var (k, row) in Data.Active.Index())
            {
                pull[k, j] = slopes[row] * CurveRows.Multiplier(Rows, row);
            }
        }

        Block<double> across = Block<double>.Create(Points.Rows, Width), inner = Block<double>.Create(Width, Width);
        Block<double> among = inner.Clone();
        Triangular.Invert(inverse);
        Product.Multiply(across, pull, inverse, shape: Shape.LowerB);
        Product.Multiply(inner, Loadings(kernel, Points, lower).Transposed, across);
        Product.Multiply(among, inverse.Transposed, inner, -0.5, shape: Shape.UpperA);
        AddJitter(among);
        double[] inLogs = new double[kernel.Hyperparameters.Count];
        kernel.AddGradient(Points, inducing, across, inLogs);
        kernel.AddGradient(inducing, inducing, among, inLogs);
        return [.. Free.Gradient(inLogs, values)];
    }

    protected override Linear Function(Block<double> points, double[] values)
    {
        Kernel kernel = Free.At(values);
        Block<double> basis = Loadings(kernel, points, Root(kernel));
        double[] left = kernel.Diagonal(points);
        Vectors.AddSquares(left, basis, -1);
        return new Linear(Filled(basis), null, Array.ConvertAll(left, variance => Math.Max(variance, 0)));
    }

    /// <summary>It is its own adjoint, so it serves the gradient too.</summary>
    private static void AddJitter(Block<double> matrix)
    {
        double added = Jitter * matrix.Diagonal().Average();
        for (int j = 0; j < matrix.Rows; j++)
        {
            matrix[j, j] += added;
        }
    }

    private Block<double> Root(Kernel kernel)
    {
        Block<double> among = kernel.Evaluate(inducing, inducing);
        AddJitter(among);
        return Cholesky.TryFactor(among)
            ? among
            : throw new WickException($"The kernel of {Name} has no finite variance above zero at its inputs.");
    }

    private Block<double> Loadings(Kernel kernel, Block<double> at, Block<double> lower)
    {
        Block<double> loadings = kernel.Evaluate(at, inducing);
        Triangular.SolveRows(loadings, lower);
        return loadings;
    }
}
