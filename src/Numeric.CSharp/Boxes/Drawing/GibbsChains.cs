using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Dense;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Boxes.Drawing;

/// <summary>
/// Markov chains inside a box, side by side. Each move redraws z along one direction, from the Gaussian cut to the box.
/// The directions are those in which EP's approximation is a standard normal, so that a thin or far box looks round.
/// </summary>
internal sealed class GibbsChains
{
    public const int Count = 32;

    private readonly OrderedBox box;
    private readonly double df;
    private readonly SplitMix random;

    /// <summary>A column for each direction, in z and in x, of unit length in z.</summary>
    private readonly Block<double> directions;
    private readonly Block<double> moves;
    private readonly Block<double> normals;
    private readonly Block<double> deviations;
    private readonly double[] scales = new double[Count];
    private readonly double[] position = new double[Count];
    private readonly double[] lower = new double[Count];
    private readonly double[] upper = new double[Count];
    private readonly double[] step = new double[Count];

    /// <summary>Starts every chain at the mean of EP's approximation to a component, which is inside the box.</summary>
    public GibbsChains(OrderedBox box, BoxComponent start, double df, int seed)
    {
        (this.box, this.df, random) = (box, df, new SplitMix(seed, -1));
        FixedPoint point = start.Solution.Series!.Point;
        directions = Directions(box, point);
        moves = Block<double>.Create(point.Size, box.Steps);
        Product.Multiply(moves, box.Loading, directions);
        double[] z = Array.ConvertAll(box.Pivots, i => point.Marginals.Offset[i]), x = new double[point.Size];
        Triangular.Solve(box.Loading.SelectRows(box.Pivots), z);
        Product.Apply(box.Loading, z, x);
        if (!Array.TrueForAll(
            box.Limited, i => x[i] >= start.Scale * box.Lower[i] && x[i] <= start.Scale * box.Upper[i]))
        {
            throw new WickException("Draws need a point inside the box to start from, and EP found none.");
        }

        (normals, deviations) = (Block<double>.Create(Count, box.Steps), Block<double>.Create(Count, point.Size));
        Array.Fill(scales, start.Scale);
        for (int k = 0; k < z.Length; k++)
        {
            normals.Column(k).Fill(z[k]);
        }
    }

    /// <summary>Moves each chain along every direction, so many times.</summary>
    public void Sweep(int sweeps, CancellationToken cancellationToken)
    {
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (double.IsFinite(df))
            {
                RedrawScales();
            }

            // x is formed afresh, so that rounding does not build up.
            Product.MultiplyPacked(deviations, normals, box.Loading.Transposed, 1, false, Shape.Full);
            for (int k = 0; k < box.Steps; k++)
            {
                Move(k);
            }
        }
    }

    /// <summary>Each chain's x − mean, from one variable on.</summary>
    public IEnumerable<double[]> Points(int firstVariable) => Enumerable.Range(0, Count).Select(
        chain => Array.ConvertAll(deviations.RowToArray(chain)[firstVariable..], x => x / scales[chain]));

    /// <summary>The columns of L⁻ᵀ for I + Fᵀ T F = L Lᵀ, in an order that keeps their moves in x triangular.</summary>
    private static Block<double> Directions(OrderedBox box, FixedPoint point)
    {
        int steps = box.Steps;
        Block<double> reversed = box.Loading.ReversedColumns.Clone(), weighted = reversed.Clone();
        Block<double> precision = Block<double>.Create(steps, steps), columns = Block<double>.Create(steps, steps);
        for (int k = 0; k < steps; k++)
        {
            Multiply(weighted.Column(k), reversed.Column(k), point.Sites.Precision, 1);
            precision[k, k] = columns[steps - 1 - k, k] = 1;
        }

        Product.Multiply(precision, reversed.Transposed, weighted, 1, true, Shape.LowerC);
        if (Cholesky.TryFactor(precision))
        {
            Triangular.SolveRows(columns, precision);
        }

        for (int k = 0; k < steps; k++)
        {
            double length = Math.Sqrt(Dot(columns.Column(k), columns.Column(k)));
            foreach (ref double entry in columns.Column(k))
            {
                entry /= length;
            }
        }

        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int k)
    {
        Product.Apply(normals, directions.Column(k), position);
        Array.Fill(lower, double.NegativeInfinity);
        Array.Fill(upper, double.PositiveInfinity);
        Span<Vector<double>> lows = AsVectors(lower), highs = AsVectors(upper), scale = AsVectors(scales);
        foreach (int i in box.Limited)
        {
            double slope = moves[i, k], inverse = 1 / slope;
            var (from, to) = slope > 0 ? (box.Lower[i], box.Upper[i]) : (box.Upper[i], box.Lower[i]);
            Span<Vector<double>> x = AsVectors(deviations.Column(i));
            for (int v = 0; v < x.Length && double.IsFinite(inverse); v++)
            {
                lows[v] = Vector.MaxNative(lows[v], (scale[v] * from - x[v]) * inverse);
                highs[v] = Vector.MinNative(highs[v], (scale[v] * to - x[v]) * inverse);
            }
        }

        for (int chain = 0; chain < Count; chain++)
        {
            // Rounding may have left a point just outside; it may always stay where it is.
            lower[chain] = position[chain] + Math.Min(lower[chain], 0);
            upper[chain] = position[chain] + Math.Max(upper[chain], 0);
        }

        random.Fill(step);
        NormalDraws.Draw(lower, upper, step, stackalloc double[Count]);
        for (int chain = 0; chain < Count; chain++)
        {
            step[chain] = lower[chain] < upper[chain] ? step[chain] - position[chain] : 0;
        }

        AddMultiples(normals, directions.Column(k));
        AddMultiples(deviations, moves.Column(k));
    }

    private void AddMultiples(Block<double> target, ReadOnlySpan<double> multiples)
    {
        for (int j = 0; j < multiples.Length; j++)
        {
            if (multiples[j] != 0)
            {
                AddScaled(target.Column(j), multiples[j], step);
            }
        }
    }

    /// <summary>Given the point z / s, s² is a gamma variable.</summary>
    private void RedrawScales()
    {
        for (int chain = 0; chain < Count; chain++)
        {
            double[] z = normals.RowToArray(chain);
            double rate = (df * scales[chain] * scales[chain] + Dot(z, z)) / 2;
            step[chain] = Math.Sqrt(random.NextGamma((df + z.Length) / 2, rate));
            scales[chain] = Math.Max(scales[chain] * step[chain], ProposalBatch.SmallestScale);
        }

        for (int k = 0; k < box.Steps; k++)
        {
            Multiply(normals.Column(k), normals.Column(k), step, 1);
        }
    }
}
