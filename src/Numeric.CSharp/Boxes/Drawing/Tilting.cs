using Wick.Numeric.Dense;

namespace Wick.Numeric.Boxes.Drawing;

/// <summary>
/// Botev's minimax tilting. Each z is proposed from N(μ, 1) cut to its pivot's limits, and the log weight is
/// ψ = Σ μ²/2 − μ z + log mass. That is concave in z, and in a t's scale s, which multiplies the limits. So any point
/// at which μ makes ψ stationary gives an exact bound on the weight, and the search only makes the bound tight.
/// </summary>
internal sealed class Tilting
{
    private const int MostNewtonSteps = 100;
    private const int MostHalvings = 30;

    /// <summary>A residual in z this small changes the bound by its square.</summary>
    private const double Tolerance = 1e-8;

    /// <summary>The search for s ends within this many of its proposal's deviations, or after so many steps.</summary>
    private const double ScaleTolerance = 0.1;
    private const int MostScaleSteps = 100;

    private readonly OrderedBox box;
    private readonly int steps;
    private readonly CancellationToken cancellationToken;

    /// <summary>L Lᵀ.</summary>
    private readonly Block<double> gram;

    // Step k draws (L z)ₖ from N(centre, 1) within limits. Its mean there is centre + pull.
    private double[] centre;
    private readonly double[] pull;
    private readonly double[] variance;
    private readonly Factor[] intervals;

    public Tilting(OrderedBox box, double df, CancellationToken cancellationToken)
    {
        (this.box, steps, this.cancellationToken) = (box, box.Steps, cancellationToken);
        (centre, pull, variance, Shift) = (new double[steps], new double[steps], new double[steps], new double[steps]);
        (Lower, Upper, intervals) = (new double[steps], new double[steps], new Factor[steps]);
        Unit = box.Loading.SelectRows(box.Pivots);
        for (int k = 0; k < steps; k++)
        {
            double deviation = Unit[k, k];
            (Lower[k], Upper[k]) = (box.Lower[box.Pivots[k]] / deviation, box.Upper[box.Pivots[k]] / deviation);
            for (int j = 0; j <= k; j++)
            {
                Unit[k, j] /= deviation;
            }
        }

        gram = Block<double>.Create(steps, steps);
        Product.Multiply(gram, Unit, Unit.Transposed);
        if (double.IsFinite(df))
        {
            FindScale(df);
        }
        else
        {
            Tilt(1);
        }
    }

    /// <summary>L: the pivots' rows of F, each over its diagonal entry.</summary>
    public Block<double> Unit { get; }

    /// <summary>The limits of L z at a scale of 1.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>μ.</summary>
    public double[] Shift { get; }

    /// <summary>ψ ≤ <see cref="Bound"/> + <see cref="ScaleSlope"/> × (s − <see cref="Scale"/>).</summary>
    public double Bound { get; private set; }

    public double Scale { get; private set; }

    public double ScaleSlope { get; private set; }

    /// <summary>
    /// Finds the mode of the bound times the density of log s, by doubling and bisection.
    /// </summary>
    private void FindScale(double df)
    {
        double below = double.NegativeInfinity, above = double.PositiveInfinity, u = 0;
        for (int step = 0; step < MostScaleSteps; step++)
        {
            Tilt(Math.Exp(u));
            double slope = df * (1 - Scale * Scale) + Scale * ScaleSlope;
            if (Math.Abs(slope) < ScaleTolerance * Math.Min(df, Math.Sqrt(df)))
            {
                return;
            }

            (below, above) = slope > 0 ? (u, above) : (below, u);
            u = double.IsFinite(above - below) ? (below + above) / 2 : u + Math.Sign(slope) * (1 + Math.Abs(u) / 2);
        }

        Tilt(Math.Exp(double.IsFinite(above) ? above : below));
    }

    private void Tilt(double scale)
    {
        Scale = scale;
        for (int k = 0; k < steps; k++)
        {
            intervals[k] = new IntervalFactor(scale * Lower[k], scale * Upper[k]);
        }

        FindSaddle();

        // The point z is now fixed, and each μ follows exactly from those after it.
        double[] offset = [.. centre.Zip(pull, (a, b) => a + b)], z = [.. offset];
        Triangular.Solve(Unit, z);
        Span<double> moments = stackalloc double[2];
        double[] pulls = new double[steps];
        (Bound, ScaleSlope) = (0, 0);
        for (int k = steps - 1; k >= 0; k--)
        {
            double shift = Shift[k] = Vectors.Dot(Unit.Column(k), pulls), mean = offset[k] - z[k] + shift;
            Bound += shift * (shift / 2 - z[k]) + intervals[k].Tilt(mean, 1, moments);
            pulls[k] = moments[0] - mean;
            ScaleSlope += (1 - moments[1] - pulls[k] * moments[0]) / scale;
        }
    }

    /// <summary>Newton's method on centre + pull = L Lᵀ pull, with steps halved until the residual falls.</summary>
    private void FindSaddle()
    {
        double[] residual = new double[steps];
        double size = Evaluate(centre, residual);
        for (int iteration = 0; iteration < MostNewtonSteps && size > Tolerance; iteration++)
        {
            double[] step = NewtonStep(residual), trial = [];
            double found = double.NaN;
            for (int halving = 0; halving < MostHalvings && !(found < size) && step.All(double.IsFinite); halving++)
            {
                trial = [.. centre];
                Vectors.AddScaled(trial, Math.ScaleB(1, -halving), step);
                found = Evaluate(trial, residual);
            }

            if (!(found < size))
            {
                Evaluate(centre, residual);
                return;
            }

            (centre, size) = (trial, found);
        }
    }

    /// <summary>Sets the pulls and variances for these centres, and returns the length of the residual in z.</summary>
    private double Evaluate(double[] centres, double[] residual)
    {
        Span<double> moments = stackalloc double[2];
        for (int k = 0; k < steps; k++)
        {
            intervals[k].Tilt(centres[k], 1, moments);
            (pull[k], variance[k]) = (moments[0] - centres[k], Math.Min(moments[1], 1));
        }

        Product.Apply(gram, pull, residual);
        for (int k = 0; k < steps; k++)
        {
            residual[k] -= centres[k] + pull[k];
        }

        double[] whitened = [.. residual];
        Triangular.Solve(Unit, whitened);
        return Math.Sqrt(Vectors.Dot(whitened, whitened));
    }

    /// <summary>Solves (V + L Lᵀ D²) step = residual, where D² = I − V, through the symmetric V + D L Lᵀ D.</summary>
    private double[] NewtonStep(double[] residual)
    {
        double[] root = Array.ConvertAll(variance, v => Math.Sqrt(1 - v)), solved = new double[steps];
        var system = Block<double>.Create(steps, steps);
        for (int k = 0; k < steps; k++)
        {
            Vectors.Multiply(system.Column(k), gram.Column(k), root, root[k]);
            system[k, k] += variance[k];
            solved[k] = root[k] * residual[k];
        }

        if (!Cholesky.TryFactor(system, cancellationToken))
        {
            return new double[steps];
        }

        Cholesky.Solve(system, solved);
        double[] moved = new double[steps];
        Product.Apply(gram, [.. solved.Zip(root, (a, b) => a * b)], moved);
        return [.. variance.Select((v, k) => v < 0.5 ? solved[k] / root[k] : (residual[k] - moved[k]) / v)];
    }
}
