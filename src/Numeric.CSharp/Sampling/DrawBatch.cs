using System.Numerics;
using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;
using Wick.Numeric.Special;
using static Wick.Numeric.Dense.Vectors;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Many draws side by side. Each step draws one z from q's conditional with the sites that it settles swapped for their
/// factors, and multiplies the draw's weight by that density's normalizer. A draw costs N² operations.
/// </summary>
/// <remarks>The capacity is a whole number of vectors.</remarks>
internal sealed class DrawBatch(Guide guide, int capacity)
{
    private const int StepsPerPanel = 16;

    /// <summary>A cavity with less than this share of q's precision is no Gaussian to draw from.</summary>
    private const double FlatCavity = 1e-12;

    private readonly Block<double> draws = Block<double>.Create(capacity, guide.Steps);

    // A step's density without its factors is exp(constant + linear z − precision z² / 2) / √(2π).
    private readonly double[] linear = new double[capacity];
    private readonly double[] lower = new double[capacity];
    private readonly double[] upper = new double[capacity];

    /// <summary>x − μ, with a row for each draw and the guide's order of variables.</summary>
    public Block<double> Deviations { get; } = Block<double>.Create(capacity, guide.Sites.Length);

    public double[] LogWeights { get; } = new double[capacity];

    /// <summary>Draws from consecutive points of a shifted lattice.</summary>
    public void Draw(
        Lattice lattice, int firstPoint, double[] shifts, Random random, CancellationToken cancellationToken)
    {
        Array.Fill(LogWeights, guide.LogNormalizer);
        for (int panel = 0; panel < guide.Steps; panel += StepsPerPanel)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int end = Math.Min(guide.Steps, panel + StepsPerPanel), first = guide.StepStart[panel];
            int count = guide.StepStart[end] - first;
            if (panel == 0)
            {
                Array.Clear(Deviations.Data, first * Deviations.ColumnStride, count * Deviations.ColumnStride);
            }
            else
            {
                Product.Multiply(
                    Deviations.Slice(0, first, capacity, count), draws.Slice(0, 0, capacity, panel),
                    guide.Loading.Slice(first, 0, count, panel).Transposed);
            }

            for (int step = panel; step < end; step++)
            {
                Span<double> z = draws.Column(step);
                lattice.Fill(step, firstPoint, shifts[step], z);
                DrawStep(step, z, random);
                for (int p = guide.StepStart[step]; p < first + count; p++)
                {
                    AddScaled(Deviations.Column(p), guide.Loading[p, step], z);
                }
            }
        }
    }

    /// <summary>Turns a uniform number for each draw into its z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawStep(int step, Span<double> z, Random random)
    {
        int from = guide.StepStart[step], to = guide.StepStart[step + 1];
        double precision = 1;
        bool onlyLimits = true;
        for (int p = from; p < to; p++)
        {
            precision -= guide.Sites[p].Precision * guide.Loading[p, step] * guide.Loading[p, step];
            onlyLimits &= guide.Sites[p].Limits is not null;
        }

        if (!onlyLimits || !(precision > FlatCavity))
        {
            DrawFromCandidates(step, z, random);
            return;
        }

        Array.Clear(linear);
        Span<Vector<double>> linears = AsVectors(linear), logs = AsVectors(LogWeights);
        for (int p = from; p < to; p++)
        {
            Guide.Site site = guide.Sites[p];
            double loading = guide.Loading[p, step];
            Span<Vector<double>> known = AsVectors(Deviations.Column(p));
            Vector<double> height = new(site.Power * site.Limits!.Value.LogHeight), slope = new(site.Slope);
            for (int k = 0; k < known.Length; k++)
            {
                Vector<double> pull = site.Precision * known[k];
                linears[k] += loading * (pull - slope);
                logs[k] += known[k] * (pull * 0.5 - slope) + height;
            }
        }

        DrawWithinLimits(step, precision, z);
    }

    /// <summary>Weighs a few candidates for each draw, and picks one in proportion.</summary>
    private void DrawFromCandidates(int step, Span<double> z, Random random)
    {
        var candidates = new StepCandidates(guide, step, peaksOf: null);
        double[] points = new double[candidates.Count], logs = new double[points.Length];
        double[] known = new double[guide.StepStart[step + 1] - guide.StepStart[step]];
        for (int k = 0; k < z.Length; k++)
        {
            for (int s = 0; s < known.Length; s++)
            {
                known[s] = Deviations[k, guide.StepStart[step] + s];
            }

            // In order, so that evenly spread uniform numbers give evenly spread draws.
            candidates.Propose(known, 1e-15 + (1 - 2e-15) * random.NextDouble(), points, logs);
            Array.Sort(points, logs);
            var (logTotal, chosen) = WeightedPoints.Choose(logs, z[k]);
            (z[k], LogWeights[k]) = (points[chosen], LogWeights[k] + logTotal);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawWithinLimits(int step, double precision, Span<double> z)
    {
        double root = Math.Sqrt(precision), inverseRoot = 1 / root;
        Span<Vector<double>> linears = AsVectors(linear), lows = AsVectors(lower), highs = AsVectors(upper);
        Array.Fill(lower, double.NegativeInfinity);
        Array.Fill(upper, double.PositiveInfinity);
        for (int p = guide.StepStart[step]; p < guide.StepStart[step + 1]; p++)
        {
            Guide.Site site = guide.Sites[p];
            double scale = root / guide.Loading[p, step], low = site.Limits!.Value.Lower - site.Mean;
            double high = site.Limits.Value.Upper - site.Mean;
            Vector<double> from = new(scale > 0 ? low : high), to = new(scale > 0 ? high : low);
            Span<Vector<double>> known = AsVectors(Deviations.Column(p));
            for (int k = 0; k < known.Length; k++)
            {
                Vector<double> centre = linears[k] * inverseRoot;
                lows[k] = Vector.MaxNative(lows[k], (from - known[k]) * scale - centre);
                highs[k] = Vector.MinNative(highs[k], (to - known[k]) * scale - centre);
            }
        }

        NormalDraws.Draw(lower, upper, z, LogWeights);
        Span<Vector<double>> points = AsVectors(z), logs = AsVectors(LogWeights);
        var logRoot = new Vector<double>(Math.Log(root));
        for (int k = 0; k < points.Length; k++)
        {
            Vector<double> centre = linears[k] * inverseRoot;
            points[k] = (points[k] + centre) * inverseRoot;
            logs[k] += centre * centre * 0.5 - logRoot;
        }
    }
}
