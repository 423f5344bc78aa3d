using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;
using Wick.Numeric.Sampling;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Outside;

/// <summary>
/// An unbiased estimate of 1 − P with a relative error, however small it is, for a box that holds the mean. It draws
/// shifted lattices for <see cref="OutsideBatch"/> round by round. Its margin is the relative error, and its work
/// is in pairs of faces.
/// </summary>
internal sealed class OutsideSampler : Estimator
{
    /// <summary>Independent shifts of the lattice in a round, whose scatter gives the standard error.</summary>
    private const int Shifts = 16;

    /// <summary>Student's 99.7% point for 15 degrees of freedom: the estimate covers 99.4% of errors.</summary>
    private const double StandardErrorsInEstimate = 3.2;

    /// <summary>An overlap that is due in only so many draws may well leave no scatter, so it is allowed for.</summary>
    private const double UnseenDraws = 1;

    /// <summary>The share of the error allowed that may go to faces and overlaps that are left out.</summary>
    private const double ShareLeftOut = 1e-3;

    /// <summary>The fitted tail and the normal draws are good to this, relatively.</summary>
    public const double Rounding = 1e-10;

    /// <summary>A tail or a normal draw costs about as much as this many pairs of faces.</summary>
    private const int PairsPerFunction = 60;

    /// <summary>This many multiplications of a matrix product cost as much as a pair of faces.</summary>
    private const int ProductsPerPair = 4;

    /// <summary>A batch of this many draws keeps the excesses of a thousand faces in the second cache.</summary>
    private const int LargestBatch = 64;

    /// <summary>Primes just under whole batches. Beyond the last, shifts are added, so memory stays bounded.</summary>
    private static readonly int[] LatticeSizes = [31, 127, 509, 2039, 8191];

    private readonly BoxPrior prior;
    private readonly Face[] faces;
    private readonly InferenceOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly Block<double> unitRoot;
    private readonly FaceSelection selection;
    private readonly Random seeds;
    private readonly double negligible;
    private readonly double droppedFaces;
    private readonly double unit;
    private readonly List<double> estimates = [];
    private OutsideMoments total;
    private Lattice? lattice;

    /// <summary>Prepares for a relative error that will be no less than <paramref name="finest"/>.</summary>
    public OutsideSampler(
        BoxPrior prior, Face[] allFaces, double finest, InferenceOptions options, CancellationToken cancellationToken)
    {
        (this.prior, this.options, this.cancellationToken) = (prior, options, cancellationToken);
        negligible = ShareLeftOut * Math.Max(finest, Rounding);
        double nearest = Face.Nearest(allFaces);
        double ignored = Normal.LogCdf(-nearest) + Math.Log(negligible / allFaces.Length);
        faces = Array.FindAll(allFaces, face => face.LogBeyond > ignored);
        droppedFaces = Math.Exp(Face.LogUnionBound(Array.FindAll(allFaces, face => face.LogBeyond <= ignored))
            - Normal.LogCdf(-nearest));
        unit = Normal.Pdf(nearest);
        unitRoot = prior.Root.Clone();
        double[] inverseDeviation = Array.ConvertAll(prior.Variance, v => v > 0 ? 1 / Math.Sqrt(v) : 0);
        for (int k = 0; k < unitRoot.Columns; k++)
        {
            Vectors.Multiply(unitRoot.Column(k), unitRoot.Column(k), inverseDeviation, 1);
        }

        seeds = new Random(options.Seed);
        selection = new FaceSelection(prior, faces, negligible, seeds.NextDouble());
        total = new OutsideMoments(prior.Size, false);
    }

    public double Complement => unit * total.Mass / total.Draws;

    public override double KeptWork => Work;

    public override double LeastWork => 0;

    /// <summary>Rounds are small and add up, so there is no forecast to doubt and no reason to aim low.</summary>
    public override double MostGrowth => double.PositiveInfinity;

    protected override double Aim => 1;

    private double Mean => total.Mass / total.Draws;

    private double WorkPerDraw => selection.Pairs
        + (double)PairsPerFunction * (selection.Entries.Length + unitRoot.Columns)
        + (double)prior.Size * (unitRoot.Columns + selection.Entries.Length) / ProductsPerPair;

    /// <summary>Takes a first round, and more until there are this many draws.</summary>
    public void Draw(long count)
    {
        Action<long> report = Replicates.Counter(TimedProgress.Of(options.Progress), "sampling", Math.Max(count, 1));
        while (total.Draws < Math.Max(count, 1))
        {
            Run(2 * count * WorkPerDraw, null);
            report(Shifts * lattice!.Points);
        }
    }

    /// <summary>A result with this estimate and its moments as the best ones.</summary>
    public InferenceResult Replace(InferenceResult result)
    {
        var (mean, variance, covariance) = total.Inside(prior, unit, Face.AreSymmetric(faces));
        return result with
        {
            LogZ = Elementary.Log1P(-Complement),
            ErrorEstimate = Margin * Complement / (1 - Complement),
            Mean = mean.AsReadOnly(),
            Variance = variance.AsReadOnly(),
            Covariance = covariance,
            ErrorSources = [],
            Method = EstimateMethod.Sampling,
        };
    }

    public SampledEstimate Describe()
    {
        InferenceResult result = Replace(new InferenceResult());
        return new SampledEstimate
        {
            LogZ = result.LogZ,
            StandardError = result.ErrorEstimate!.Value / StandardErrorsInEstimate,
            Mean = result.Mean,
            Variance = result.Variance,
        };
    }

    /// <summary>
    /// Starts again on a larger lattice, if that gains enough to pay for the draws lost, or adds a round.
    /// </summary>
    protected override double Estimate(double work, IProgress<InferenceProgress>? progress)
    {
        double draws = work / WorkPerDraw / 2;

        // A sample of the faces scatters however large the lattice, so it needs many small ones.
        int size = LatticeSizes[0];
        foreach (int points in LatticeSizes)
        {
            size = points * Shifts <= draws && !FaceSelection.IsSampled(faces) ? points : size;
        }

        if (lattice is null || size > lattice.Points)
        {
            lattice = new Lattice(size, unitRoot.Columns);
            total = new OutsideMoments(prior.Size, options.FullCovariance);
            estimates.Clear();
        }

        int capacity = lattice.Points < OutsideBatch.Smallest ? OutsideBatch.Smallest : LargestBatch;
        double spent = WorkPerDraw * lattice.Points * Shifts;
        OutsideMoments[] round = Replicates.Run(Shifts, seeds, spent * ProductsPerPair, (_, seed) =>
        {
            var random = new Random(seed);
            FaceSelection own = FaceSelection.IsSampled(faces)
                ? new FaceSelection(prior, faces, negligible, random.NextDouble())
                : selection;
            return new OutsideBatch(faces, own, unitRoot, capacity)
                .Run(lattice, random, options.FullCovariance, cancellationToken);
        });
        foreach (OutsideMoments sums in round)
        {
            total.Add(sums);
            estimates.Add(sums.Mass / sums.Draws);
        }

        Work = total.Draws * WorkPerDraw;
        Margin = StandardErrorsInEstimate * Replicates.StandardError(estimates.Count, k => estimates[k] / Mean - 1)
            + Rounding + droppedFaces + selection.DroppedOverlap / Mean
            + Math.Min(selection.Overlap / Mean, UnseenDraws / total.Draws);
        progress?.Report(new("sampling", (int)Math.Min(total.Draws, int.MaxValue), Math.Min(1, Work / work)));
        return spent;
    }
}
