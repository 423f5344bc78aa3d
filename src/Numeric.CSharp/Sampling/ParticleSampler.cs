using Wick.Numeric.Corrections;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>
/// Sequential sampling with resampling, from each variable to its nearest. It settles local choices between modes one
/// after another, so its error grows with their number, not with the number of their combinations.
/// </summary>
/// <remarks>
/// Candidates are sorted by what they say of the next variable, and both the resampling and the next draws are evenly
/// spread along that order. Where that one number is all that the past tells the future, as in a chain or under one
/// common factor, the error falls almost as in a quadrature.
/// </remarks>
internal sealed class ParticleSampler : Sampler
{
    /// <summary>Beyond this size, the particles that a minute allows are too few for so many steps.</summary>
    public const int LargestSize = 2000;

    /// <summary>
    /// The particles of one run hold at most this many numbers, twice over. More draws are more runs.
    /// </summary>
    private const int MostEntries = 1 << 21;

    // Half of the places go by weight, and some by its root. The rest are shared equally among bins of the next
    // variable, which keeps paths alive that look poor now by tens of nats, and that later factors may favour.
    private const double ByWeight = 0.5;
    private const double ByRoot = 0.2;
    private const int Bins = 32;

    /// <summary>A candidate this far below the best in logs is given no bin.</summary>
    private const double FallWithoutBin = 120;

    private readonly Guide[] guides;
    private readonly StepCandidates[][] steps;

    private ParticleSampler(Guide[] guides, StepCandidates[][] steps, bool isIndependent) =>
        (this.guides, this.steps, IsIndependentOfEP) = (guides, steps, isIndependent);

    public override double DrawCost => guides[0].Steps * (900 + 0.3 * Size) + 150.0 * Size;

    public override bool IsIndependentOfEP { get; }

    protected override int Size => guides[0].Sites.Length;

    /// <summary>Particles that look ahead by a mode's sites, or with no mode, that know nothing of EP.</summary>
    /// <returns>Null if the problem is too large, or cannot be drawn in this way.</returns>
    public static ParticleSampler? TryCreate(SiteProblem problem, Mode? mode, CancellationToken cancellationToken)
    {
        if (problem.Size > LargestSize)
        {
            return null;
        }

        foreach (Sites sites in SitesToTry(problem, mode))
        {
            // Half of the replicates walk each way, so that a path lost in one direction shows in their scatter.
            if (Guide.TryCreate(problem, sites, Guide.Order.Nearest, cancellationToken) is { } forwards)
            {
                Guide[] guides =
                    [forwards, Guide.TryCreate(problem, sites, Guide.Order.NearestBackwards, cancellationToken)!];
                var peaks = new (double, double)[problem.Size][];
                (double, double)[] PeaksOf(int i) => peaks[i] ??= ShapeOf(problem, forwards, i).Peaks();
                StepCandidates[][] steps = Array.ConvertAll(
                    guides,
                    guide =>
                        Enumerable.Range(0, guide.Steps).Select(k => new StepCandidates(guide, k, PeaksOf)).ToArray());
                return forwards.Steps > 0 && steps.All(walk => walk.All(step => step.IsSound))
                    ? new ParticleSampler(guides, steps, mode is null)
                    : null;
            }
        }

        return null;
    }

    protected override Func<int, Random, Run[]> Prepare(Job job)
    {
        long runs = (job.Draws - 1) / Math.Min(MostEntries / Size, MostEntries / 16) + 1;
        int count = (int)((job.Draws - 1) / runs + 1);
        return (replicate, random) =>
        {
            Guide guide = guides[replicate % 2];
            var tally = new Tally(Size, job.FullCovariance);
            Reservoir? reservoir = job.Kept > 0 ? new(guide.Variables, guide.Means, job.Kept, random) : null;
            var walk = new Walk(guide, steps[replicate % 2], count);
            for (long run = 0; run < runs; run++)
            {
                Block<double> deviations = walk.Run(random, job.CancellationToken);
                tally.Add(walk.LogWeights, deviations);
                reservoir?.Offer(walk.LogWeights, deviations);
                job.Report(count);
            }

            return [new Run(guide.MomentsOf(tally), tally.EffectiveDraws, reservoir?.Points, WasResampled: true)];
        };
    }

    private static IEnumerable<Sites> SitesToTry(SiteProblem problem, Mode? mode)
    {
        if (mode is not null)
        {
            yield return new SamplingTarget(problem, mode.Point).Sites(GuidedSampler.Strength(mode));
            yield break;
        }

        // Couplings need sites to be proper. Each factor's own mean and variance say the most that is fair to all
        // modes.
        Sites start = problem.Part.NewWorkspace().Start(problem.Factors), own = new(problem.Size);
        start.CopyTo(own);
        var moments = new double[2];
        for (int i = 0; i < problem.Size && problem.Part.PriorVariance is null; i++)
        {
            Factor factor = problem.Factors[i];
            if (factor.Values is { } values)
            {
                factor.TiltNatural(0, 0, moments);
                (own.Precision[i], own.Shift[i]) =
                    values.Count > 1 ? (1 / moments[1], moments[0] / moments[1]) : (1, values[0]);
            }
            else if (factor.AsMixture() is { LogConstant: double.NegativeInfinity, Components: [_, ..] terms }
                && Moments.Sum([.. terms.Select(term => new Moments(term.LogWeight, [term.Mean], [term.Variance]))])
                    is { Variance: [> 0 and var variance], Mean: [var mean] })
            {
                (own.Precision[i], own.Shift[i]) = (1 / variance, mean / variance);
            }
        }

        yield return own;
        yield return start;
    }

    /// <summary>The factor over the range of the prior, or of the guide if there is none.</summary>
    private static FactorShape ShapeOf(SiteProblem problem, Guide guide, int i)
    {
        int p = Array.IndexOf(guide.Variables, i);
        double variance = problem.Part.PriorVariance?[i] ?? guide.Loading.RowToArray(p).Sum(entry => entry * entry);
        return new FactorShape(problem.Factors[i], guide.Sites[p].Mean, Math.Sqrt(variance));
    }

    /// <summary>One pass of some particles through the steps. A particle is a column of deviations.</summary>
    private sealed class Walk(Guide guide, StepCandidates[] steps, int count)
    {
        private readonly double[] points = new double[count * steps.Max(step => step.Count)];
        private readonly double[] logs = new double[count * steps.Max(step => step.Count)];
        private readonly double[] keys = new double[count * steps.Max(step => step.Count)];
        private readonly int[] order = new int[count * steps.Max(step => step.Count)];
        private readonly double[] roots = new double[count * steps.Max(step => step.Count)];
        private Block<double> particles = Block<double>.Create(guide.Sites.Length, count);
        private Block<double> children = Block<double>.Create(guide.Sites.Length, count);

        /// <summary>Their mean estimates Z.</summary>
        public double[] LogWeights { get; } = new double[count];

        /// <summary>Returns the deviations, with a row for each particle.</summary>
        public Block<double> Run(Random random, CancellationToken cancellationToken)
        {
            Array.Clear(particles.Data);
            Array.Fill(LogWeights, guide.LogNormalizer);
            for (int step = 0; step < steps.Length && Array.Exists(LogWeights, double.IsFinite); step++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Resample(step, Propose(step, random.NextDouble()), random.NextDouble());
            }

            return particles.Transposed.Clone();
        }

        /// <summary>Fills the pool of candidates and sorts those that have any weight. Returns their number.</summary>
        private int Propose(int step, double shift)
        {
            // The first step has no past, so its draws are simply evenly spaced.
            int each = steps[step].Count, next = Math.Min(guide.StepStart[step + 1], particles.Rows - 1), alive = 0;
            double loading = guide.Loading[next, step];
            for (int k = 0; k < count; k++)
            {
                double uniform = step == 0 ? (k + shift) / count : (shift + k * Lattice.GoldenStep) % 1;
                steps[step].Propose(
                    particles.Column(k)[guide.StepStart[step]..], Math.Clamp(uniform, 1e-15, 1 - 1e-15),
                    points.AsSpan(k * each, each), logs.AsSpan(k * each, each));
                for (int c = k * each; c < (k + 1) * each; c++)
                {
                    if ((logs[c] += LogWeights[k]) > double.NegativeInfinity)
                    {
                        (keys[alive], order[alive++]) =
                            (loading == 0 ? c : particles[next, k] + loading * points[c], c);
                    }
                }
            }

            Array.Sort(keys, order, 0, alive);
            return alive;
        }

        /// <summary>Turns the sorted keys into each candidate's expected number of children.</summary>
        private void Allot(int alive, bool isLast)
        {
            double highest = double.NegativeInfinity, sumOfWeights = 0, sumOfRoots = 0;
            for (int a = 0; a < alive; a++)
            {
                highest = double.MaxNative(highest, logs[order[a]]);
            }

            int first = alive, last = 0;
            for (int a = 0; a < alive; a++)
            {
                roots[a] = Math.Exp((logs[order[a]] - highest) / 2);
                (sumOfWeights, sumOfRoots) = (sumOfWeights + roots[a] * roots[a], sumOfRoots + roots[a]);
                (first, last) = logs[order[a]] > highest - FallWithoutBin ? (Math.Min(first, a), a) : (first, last);
            }

            Span<double> bins = stackalloc double[Bins + 1];
            double low = keys[Math.Min(first, last)], perKey = keys[last] > low ? Bins / (keys[last] - low) : 0;
            for (int a = first; a <= last; a++)
            {
                bins[(int)((keys[a] - low) * perKey)] += roots[a] * roots[a];
            }

            var (byWeight, byRoot) = isLast ? (1.0, 0.0) : (ByWeight, ByRoot);
            double perBin = (1 - byWeight - byRoot) / (bins.Length - bins.Count(0.0));
            for (int a = 0; a < alive; a++)
            {
                double weight = roots[a] * roots[a];
                double inBin =
                    a >= first && a <= last && weight > 0 ? weight / bins[(int)((keys[a] - low) * perKey)] : 0;
                keys[a] = count * (byWeight * weight / sumOfWeights + byRoot * roots[a] / sumOfRoots + perBin * inBin);
            }
        }

        private void Resample(int step, int alive, double position)
        {
            Allot(alive, isLast: step == steps.Length - 1);
            int from = guide.StepStart[step], each = steps[step].Count;
            Array.Fill(LogWeights, double.NegativeInfinity);
            for (int a = 0, k = 0; a < alive; a++)
            {
                double places = keys[a];
                for (position += places; position >= 1 && k < count; position--, k++)
                {
                    particles.Column(order[a] / each).CopyTo(children.Column(k));
                    Vectors.AddScaled(children.Column(k)[from..], points[order[a]], guide.Loading.Column(step)[from..]);
                    LogWeights[k] = logs[order[a]] - Math.Log(places);
                }
            }

            (particles, children) = (children, particles);
        }
    }
}
