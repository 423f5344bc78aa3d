using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;
using Wick.Numeric.Sparse;
using Wick.Numeric.Special;

namespace Wick.Numeric.Inference;

/// <summary>
/// Draws the shared weights of a projected prior. Given them the blocks are independent small integrals, each of which
/// a randomly shifted lattice gives without bias and almost exactly. So the weights of the draws stay even, however
/// many blocks there are.
/// </summary>
internal sealed class BlockSampler : Sampler
{
    /// <summary>The nodes for a block of one weight, of two, and of more.</summary>
    private static readonly int[] Nodes = [16, 64, 128];

    /// <summary>The shared weights' variance is widened by this over their number, for tails that q lacks.</summary>
    private const double SharedWidening = 1;

    /// <summary>
    /// A block's is widened by this over its size. A level whose outcomes all agree has its prior's tail on one side.
    /// </summary>
    private const double BlockWidening = 3;

    /// <summary>
    /// A standard normal n is drawn out to sinh(a n) / a, where a is the skewness along it, up to this. Separated
    /// outcomes leave one tail to the prior, which is then several times as wide as q.
    /// </summary>
    private const double MostStretch = 0.7;
    private const double LeastStretch = 1e-3;

    /// <summary>The nanoseconds that a density takes in vector code, with the rest of a node's work.</summary>
    private const double NodeCost = 8;

    /// <summary>The draws that are tallied at once.</summary>
    private const int Lot = 8;

    private readonly SiteProblem problem;
    private readonly ArrowFactor factor;
    private readonly BlockPattern pattern;

    /// <summary>The corrected means of the weights and of the variables, about which draws are made.</summary>
    private readonly double[] centre;
    private readonly double[] fitted;
    private readonly Lattice[] lattices;
    private readonly Lazy<double[]> stretches;

    private BlockSampler(Solution solution, Weights weights, ArrowFactor blocks)
    {
        (problem, factor, pattern) = (solution.Problem, blocks, blocks.Pattern);
        centre = [.. weights.OrderedMean];
        if (solution.Correction is { } correction)
        {
            double[] scale = solution.Point.Posterior.State.InverseDeviations();
            Vectors.AddScaled(centre, correction.Damping, weights.Pull(correction.Shifts.SkewedWeights, scale));
        }

        fitted = new double[Size];
        factor.Design.Apply(centre, fitted);
        Vectors.AddScaled(fitted, 1, problem.Part.Origin);
        stretches = new(() => Stretches(solution.Point));
        int widest = Enumerable.Range(0, pattern.Count).Max(pattern.SizeOf);
        lattices = [.. Nodes.Skip(1).Select(nodes => new Lattice(nodes - 3, Math.Max(widest, 1)))];
        DrawCost = Math.Pow(pattern.Shared, 2) / 4 + 5 * NodeCost * Size + Enumerable.Range(0, pattern.Count)
            .Sum(b => NodeCost * NodesOf(b) * (pattern.Rows.Length(b) + 3 * pattern.SizeOf(b)));
    }

    public override double DrawCost { get; }

    protected override int Size => problem.Size;

    /// <summary>Null unless the weights fall into blocks, and every factor has a density.</summary>
    public static BlockSampler? TryCreate(Solution solution) =>
        solution.Point.Posterior.Weights is { Factor.Blocks: { } blocks } weights
        && Enumerable.Range(0, solution.Problem.Size)
            .All(i => Densities.Has(solution.Problem.Factors[i], solution.Point, i))
            ? new BlockSampler(solution, weights, blocks)
            : null;

    protected override Func<int, Random, Run[]> Prepare(Job job)
    {
        var lattice = new Lattice((int)Math.Min(job.Draws, int.MaxValue / 2), Math.Max(pattern.Shared, 1));
        return (_, random) =>
        {
            var tally = new Tally(Size, job.FullCovariance);
            var kept = new Reservoir([.. Enumerable.Range(0, Size)], fitted, job.Kept, random);
            double[] shifts = [.. Enumerable.Range(0, pattern.Shared).Select(_ => random.NextDouble())];
            var draw = new Draw(this, random);
            var points = Block<double>.Create(Lot, pattern.Shared);
            var deviations = Block<double>.Create(Lot, Size);
            for (int first = 0; first < lattice.Points; first += Lot)
            {
                var logWeights = new double[Math.Min(Lot, lattice.Points - first)];
                for (int j = 0; j < shifts.Length; j++)
                {
                    lattice.Fill(j, first, shifts[j], points.Column(j));
                }

                draw.Make(points, deviations, logWeights);
                tally.Add(logWeights, deviations);
                kept.Offer(logWeights, deviations);
                job.Report(logWeights.Length);
            }

            var moments = new Moments(
                tally.LogMean, [.. fitted.Select((mean, i) => mean + tally.Mean(i))],
                [.. Enumerable.Range(0, Size).Select(tally.Variance)], tally.Covariance());
            return [new Run(moments, tally.EffectiveDraws, kept.Points)];
        };
    }

    /// <summary>From Σ κ₃ ρ³, for the variables' correlations ρ with each of the shared weights, whitened.</summary>
    private double[] Stretches(FixedPoint point)
    {
        double[] skews = point.StandardizedCumulants(3)[3], scale = point.Posterior.State.InverseDeviations();
        double[] nothing = new double[centre.Length], direction = new double[centre.Length];
        return [.. Enumerable.Range(0, pattern.Shared).Select(j =>
        {
            Array.Clear(direction);
            direction[j] = 1;
            Triangular.SolveTransposed(factor.SharedLower, direction.AsSpan(0, pattern.Shared));
            for (int b = 0; b < pattern.Count; b++)
            {
                factor.Substitute(b, nothing, direction);
            }

            double skew = Enumerable.Range(0, Size).Sum(i =>
                point.Problem.Power(i) * skews[i] * NearPairs.Raise(factor.Design.Dot(i, direction) * scale[i], 3));
            return Math.Clamp(Math.Abs(skew), LeastStretch, MostStretch);
        })];
    }

    private int NodesOf(int block) =>
        pattern.SizeOf(block) switch { 0 => 1, 1 => Nodes[0], 2 => lattices[0].Points, _ => lattices[1].Points };

    /// <summary>The room that one thread draws in.</summary>
    private sealed class Draw(BlockSampler sampler, Random random)
    {
        /// <summary>Keeps a point off the ends of (0, 1), where its quantile is infinite.</summary>
        private const double Edge = 1e-16;

        private readonly BlockPattern pattern = sampler.pattern;
        private readonly SparseRows design = sampler.factor.Design;

        /// <summary>Each draw's weights less their centre.</summary>
        private readonly double[][] moves =
            [.. Enumerable.Range(0, Lot).Select(_ => new double[sampler.centre.Length])];
        private readonly double[] nothing = new double[sampler.centre.Length];
        private readonly double[] logs = new double[2 * Nodes[^1]];
        private readonly double[] values = new double[2 * Nodes[^1]];
        private readonly Block<double> room = Block<double>.Create(
            2 * Nodes[^1] - 8, Enumerable.Range(0, sampler.pattern.Count).Max(sampler.pattern.SizeOf));

        /// <summary>
        /// Draws from some points of the unit cube, and writes x less its centre. Each block is visited once for them
        /// all, since its rows lie far apart in memory.
        /// </summary>
        public void Make(Block<double> points, Block<double> deviations, double[] logWeights)
        {
            for (int k = 0; k < logWeights.Length; k++)
            {
                logWeights[k] = DrawShared(points.RowToArray(k), moves[k]);
            }

            for (int b = 0; b < pattern.Count; b++)
            {
                for (int k = 0; k < logWeights.Length; k++)
                {
                    logWeights[k] += Integrate(b, moves[k]);
                }
            }

            for (int i = 0; i < design.Count; i++)
            {
                for (int k = 0; k < logWeights.Length; k++)
                {
                    deviations[k, i] = design.Dot(i, moves[k]);
                }
            }
        }

        private static double Quantile(double point) => NormalDraws.Quantile(Math.Clamp(point, Edge, 1 - Edge));

        /// <summary>Writes the shared weights, and returns their log weight.</summary>
        private double DrawShared(double[] point, double[] moved)
        {
            double log = 0, width = Math.Sqrt(1 + SharedWidening / Math.Max(point.Length, 1));
            for (int j = 0; j < point.Length; j++)
            {
                double normal = Quantile(point[j]), stretch = sampler.stretches.Value[j];
                moved[j] = width * Math.Sinh(stretch * normal) / stretch;
                log += normal * normal / 2 + Math.Log(width * Math.Cosh(stretch * normal));
            }

            Triangular.SolveTransposed(sampler.factor.SharedLower, moved.AsSpan(0, point.Length));
            for (int j = 0; j < point.Length; j++)
            {
                log -= Math.Pow(sampler.centre[j] + moved[j], 2) / 2;
            }

            return log - sampler.factor.HalfLogDeterminant;
        }

        /// <summary>The log of a block's integral times √det D. Leaves its weights at a node drawn from it.</summary>
        private double Integrate(int block, double[] moved)
        {
            int first = pattern.First[block], size = pattern.SizeOf(block), count = sampler.NodesOf(block);
            sampler.factor.Substitute(block, nothing, moved);
            Block<double> nodes = room.Slice(0, 0, count, size);
            Span<double> log = logs.AsSpan(0, count), x = values.AsSpan(0, count);
            double width = Math.Sqrt(1 + BlockWidening / Math.Max(size, 1));
            log.Fill(size * Math.Log(width));
            Place(block, moved, nodes, width, log);
            foreach (int i in pattern.Rows[block])
            {
                x.Fill(sampler.fitted[i] + design.Dot(i, moved));
                ReadOnlySpan<int> columns = design.Columns[i];
                for (int k = pattern.SharedIn(columns); k < columns.Length; k++)
                {
                    Vectors.AddScaled(x, design.ValuesOf(i)[k], nodes.Column(columns[k] - first));
                }

                Factor own = sampler.problem.Factors[i];
                if (!own.LogDensities(x, x))
                {
                    foreach (ref double value in x)
                    {
                        value = own.LogMass(value, 0);
                    }
                }

                Vectors.AddScaled(log, sampler.problem.Power(i), x);
            }

            var (total, chosen) = WeightedPoints.Choose(log, random.NextDouble());
            for (int a = 0; a < size; a++)
            {
                moved[first + a] += nodes[chosen, a];
            }

            return total - Math.Log(count);
        }

        /// <summary>Writes nodes about q's mean given the shared weights, and adds log prior / proposal.</summary>
        private void Place(int block, double[] moved, Block<double> nodes, double width, Span<double> log)
        {
            Block<double> lower = sampler.factor.Lower(block);
            for (int a = nodes.Columns - 1; a >= 0; a--)
            {
                Span<double> column = nodes.Column(a);
                double shift = random.NextDouble();
                if (nodes.Columns > 1)
                {
                    sampler.lattices[nodes.Columns == 2 ? 0 : 1].Fill(a, 0, shift, room.Column(a));
                }

                for (int k = 0; k < column.Length; k++)
                {
                    column[k] = Math.Clamp(nodes.Columns > 1 ? column[k] : (k + shift) / column.Length, Edge, 1 - Edge);
                }

                NormalDraws.Quantiles(column);
                Vectors.AddProduct(log, column, column, 0.5);
                Vectors.Scale(column, width);

                // Back substitution with Lᵀ, for all the nodes at once.
                for (int later = a + 1; later < nodes.Columns; later++)
                {
                    Vectors.AddScaled(column, -lower[later, a], nodes.Column(later));
                }

                int weight = pattern.First[block] + a;
                double mean = sampler.centre[weight] + moved[weight], inverse = 1 / lower[a, a];
                for (int k = 0; k < column.Length; k++)
                {
                    column[k] *= inverse;
                    log[k] -= (mean + column[k]) * (mean + column[k]) / 2;
                }
            }
        }
    }
}
