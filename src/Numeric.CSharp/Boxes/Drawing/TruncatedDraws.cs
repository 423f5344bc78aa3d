using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Boxes.Drawing;

/// <summary>
/// Draws from inside a box: exact ones by rejection where that is affordable, else Markov chains' states.
/// </summary>
internal sealed class TruncatedDraws
{
    /// <summary>
    /// Rejection at this rate costs about as much as a chain's sweeps between two independent states.
    /// </summary>
    private const double GoodAcceptance = 0.01;

    /// <summary>Exactness, or less correlation, is worth this many operations: a few seconds.</summary>
    private const double MostOperations = 5e10;

    /// <summary>A normal draw within limits costs about this many operations of a matrix product.</summary>
    private const int OperationsPerStep = 400;

    /// <summary>A chain's move costs this many for each variable.</summary>
    private const int OperationsPerVariable = 20;

    /// <summary>Rejection is given up once it has cost this many times what its first batches promised.</summary>
    private const double Patience = 3;

    /// <summary>The proposals are made in this many streams, whatever the number of threads.</summary>
    private const int Streams = 4;

    /// <summary>A stream reports after at most this many batches.</summary>
    private const int MostBatches = 64;

    /// <summary>
    /// Chains have forgotten their start when so many states in a row have a short autocorrelation time.
    /// </summary>
    private const int TrialStates = 30;
    private const double ShortTime = 2;

    /// <summary>The bytes of a draw besides its numbers.</summary>
    private const int BytesPerDraw = 80;

    private readonly OrderedBox box;
    private readonly int firstVariable;
    private readonly double df;
    private readonly int count;
    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;

    private TruncatedDraws(
        Limits limits, int firstVariable, double df, int count, InferenceOptions options, CancellationToken token)
    {
        (this.firstVariable, this.df, this.count) = (firstVariable, df, count);
        (box, this.options, cancellationToken) = (new OrderedBox(limits, token), options, token);
    }

    /// <summary>Draws of the caller's variables, their effective number, and a note unless they are exact.</summary>
    public static (double[][] Points, double Effective, string? Note) Of(
        BoxMixture mixture, Limits limits, BoxVariables variables, double df, int count, InferenceOptions options,
        CancellationToken cancellationToken)
    {
        int first = variables.FirstGiven, size = variables.Given.Size;
        Hardware.RequireBytes((double)count * (sizeof(double) * size + BytesPerDraw), $"{count} draws need");
        var draws = new TruncatedDraws(limits, first, df, count, options, cancellationToken);
        var (points, effective, note) = draws.TryExact() is { } exact ? (exact, count, null) : draws.ByChains(mixture);
        double[] mean = variables.Given.Mean;
        foreach (double[] point in points)
        {
            for (int i = 0; i < size; i++)
            {
                point[i] = Math.Clamp(mean[i] + point[i], limits.Lower[first + i], limits.Upper[first + i]);
            }
        }

        return ([.. points], effective, note);
    }

    private List<double[]>? TryExact()
    {
        var tilting = new Tilting(box, df, cancellationToken);
        if (!double.IsFinite(tilting.Bound) || (double.IsFinite(df) && !(df * tilting.Scale > tilting.ScaleSlope)))
        {
            return null;
        }

        double operations = box.Steps * (OperationsPerStep + 2.0 * box.Loading.Rows) + 1;
        double affordable = Math.Max(count / GoodAcceptance, MostOperations / operations), proposed = 0, expected = 0;
        var streams = Enumerable.Range(0, Streams).Select(stream => (
            Batch: new ProposalBatch(box, tilting, df), Random: new SplitMix(options.Seed, stream),
            Accepted: new List<double[]>())).ToArray();
        var chances = new double[Streams];
        var points = new List<double[]>(count);
        while (points.Count < count)
        {
            // One more draw is granted, so that a first round without any does not decide.
            double needed = (count - points.Count) * proposed / (expected + 1);
            if (proposed + needed > Patience * affordable)
            {
                return null;
            }

            int batches = (int)Math.Clamp(Math.Ceiling(needed / (Streams * ProposalBatch.Size)), 1, MostBatches);
            Workers.For(Streams, operations * batches * Streams * ProposalBatch.Size, s =>
            {
                for (int batch = 0; batch < batches; batch++)
                {
                    cancellationToken.ThrowIfCancellationRequested();
                    chances[s] += streams[s].Batch.Propose(streams[s].Random, firstVariable, streams[s].Accepted);
                }
            });
            (proposed, expected) = (proposed + batches * Streams * ProposalBatch.Size, chances.Sum());
            foreach (var stream in streams)
            {
                points.AddRange(stream.Accepted.Take(count - points.Count));
                stream.Accepted.Clear();
            }

            Report(points.Count);
        }

        return points;
    }

    private (List<double[]> Points, double Effective, string? Note) ByChains(BoxMixture mixture)
    {
        var chains = new GibbsChains(box, mixture.Heaviest, df, options.Seed);
        double affordable =
            MostOperations / (box.Steps * (OperationsPerStep + (double)OperationsPerVariable * box.Loading.Rows));
        List<double[]> Run(int states, int sweeps)
        {
            var points = new List<double[]>(states);
            while (points.Count < states)
            {
                chains.Sweep(sweeps, cancellationToken);
                points.AddRange(chains.Points(firstVariable).Take(states - points.Count));
                Report(Math.Min(points.Count, count));
            }

            return points;
        }

        // The trials, with ever more sweeps between states, are also the burn-in.
        const int Trial = TrialStates * GibbsChains.Count;
        int apart = 1;
        double time = Autocorrelation.Time(Run(Trial, apart), GibbsChains.Count);
        while (time > ShortTime && 2.0 * apart * Trial < affordable)
        {
            time = Autocorrelation.Time(Run(Trial, apart *= 2), GibbsChains.Count);
        }

        apart = (int)Math.Clamp(affordable / count, 1, apart);
        List<double[]> kept = Run(count, apart);
        double effective = Math.Floor(count / Autocorrelation.Time(kept, GibbsChains.Count));
        return (kept, effective,
            $"Exact draws would take too long, so these are states of {GibbsChains.Count} Gibbs chains in turn. "
            + FormattableString.Invariant($"They are worth {effective} independent ones.")
            + (time > TrialStates / 3 ? " The chains may not have forgotten their start." : ""));
    }

    private void Report(int done) =>
        options.Progress?.Report(new InferenceProgress("draws", done, (double)done / count));
}
