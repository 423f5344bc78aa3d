using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>
/// q of a projected prior. Each sum over pairs is exact for the near ones. For the far ones, which are many and weak,
/// it is taken over a sample of columns, which are all of them in a small problem.
/// </summary>
internal sealed class ProjectedPosterior : ColumnPosterior
{
    /// <summary>Up to this size, a sample is all the columns.</summary>
    private const int LargestWhole = 1000;

    /// <summary>
    /// Where near pairs reach along ties, far ones add little and a column is dear, so that size is less.
    /// </summary>
    private const int LargestWholeWithTies = 200;

    /// <summary>Beyond it, a first sample has as few as give a standard error.</summary>
    private const int FirstColumns = 32;

    /// <summary>A sample grows by this factor while its error matters, up to this many entries.</summary>
    private const int Growth = 4;
    private const double MostEntries = 1e8;

    /// <summary>The error of a term of log R does not matter below this, or below this share of the terms.</summary>
    private const double NegligibleError = 4e-3;
    private const double NegligibleShare = 3e-4;

    /// <summary>The columns in which the largest far correlations are looked for, in a large problem.</summary>
    private const int ClosestColumns = 16;

    /// <summary>The sites among which the triangles with a far side are summed.</summary>
    private const int TriangleSites = 250;

    private readonly Lazy<NearPairs> near;
    private readonly Lazy<double> roundings;

    public ProjectedPosterior(Combination state, Projection projection, Weights weights)
        : base(state)
    {
        (Projection, Weights, Scale) = (projection, weights, state.InverseDeviations());
        roundings = new(CountRoundings);
        near = new(() => new NearPairs(projection.Near.OfRows, weights.Factor, Scale, SelfCorrelation));
    }

    public Projection Projection { get; }

    public override Weights Weights { get; }

    /// <summary>1 / σ of each variable.</summary>
    public double[] Scale { get; }

    public NearPairs Near => near.Value;

    public SparseRows Design => Weights.Factor.Design;

    public override int RankBound => Math.Min(Size, Design.Width);

    public override Points Variables => new ProjectedPoints(this, Design, Scale, null);

    /// <summary>
    /// K is never formed. Rounding P moves log det P by about Σ Pⱼⱼ (P⁻¹)ⱼⱼ of itself, and a cavity has the rounding of
    /// 1 − τσ².
    /// </summary>
    public override double? RoundingsInLogZ => roundings.Value;

    protected override double EntryOperations => 50.0 * Design.Values.Length / Size;

    private int LargestExact => Projection.HasTies ? LargestWholeWithTies : LargestWhole;

    private int FirstCount => Size <= LargestExact ? Size : FirstColumns;

    /// <summary>Gaussian factors have no cumulants, and then no pair need be found.</summary>
    public static bool AreZero(IEnumerable<double[]?> weights) =>
        weights.All(vector => !vector.AsSpan().ContainsAnyExcept(0));

    public override void Columns(ReadOnlySpan<int> variables, Block<double> target)
    {
        var solved = new double[Design.Width];
        for (int k = 0; k < variables.Length; k++)
        {
            Ties(Design, variables[k], Scale[variables[k]], solved, target.Column(k));
            target[variables[k], k] = 1;
        }
    }

    public override PowerSums SumPowers(double[]?[] weights, CancellationToken cancellationToken)
    {
        if (AreZero(weights))
        {
            return PowerSums.For(weights);
        }

        PowerSums sums = Near.SumPowers(weights);
        double[] importance = SiteSample.Importance(weights, Size);
        double AsTerms(Func<int, double> sum) => Enumerable.Range(0, weights.Length)
            .Sum(l => weights[l] is null ? 0 : sum(l) / (2 * Enumerable.Range(1, l).Aggregate(1.0, (a, b) => a * b)));
        double enough = Math.Max(
            NegligibleError, NegligibleShare * AsTerms(l => Math.Abs(Vectors.Dot(weights[l], sums.ByExponent[l]))));
        for (int count = FirstCount; ; count *= Growth)
        {
            PowerSums far = SumFarPowers(weights, new SiteSample(importance, count, State.Seed), cancellationToken);
            if (AsTerms(l => far.Errors![l]) <= enough || (double)Growth * count * Size > MostEntries)
            {
                return Add(far, sums);
            }
        }
    }

    public override PowerSums SumPowersRoughly(double[]?[] weights, CancellationToken cancellationToken) =>
        AreZero(weights)
            ? PowerSums.For(weights)
            : Add(SumFarPowers(weights, DrawFar(weights), cancellationToken), Near.SumPowers(weights));

    /// <summary>Of the far pairs, only those with a sample of the most precise sites are seen.</summary>
    public override double[] Closest(CancellationToken cancellationToken)
    {
        double[] nearest = Near.Closest();
        double[][] parts = [.. Enumerable.Range(0, Parts).Select(_ => (double[])nearest.Clone())];
        var sample = new SiteSample(
            [.. Enumerable.Range(0, Size).Select(i => Math.Abs(1 - State.Retained(i)) + 1.0 / Size)],
            Size <= LargestExact ? Size : ClosestColumns, State.Seed);
        ForFarColumns(sample, (part, _, _, column) =>
        {
            double[] closest = parts[part];
            for (int i = 0; i < column.Length; i++)
            {
                closest[i] = double.MaxNative(closest[i], column[i] * column[i]);
            }
        }, cancellationToken);
        for (int i = 0; i < Size; i++)
        {
            foreach (double[] part in parts)
            {
                nearest[i] = double.MaxNative(nearest[i], part[i]);
            }
        }

        return nearest;
    }

    public override double[][] SumTriangles(
        Triangle[] triangles, double[][] kappa, Action<int> finished, CancellationToken cancellationToken)
    {
        if (AreZero(kappa))
        {
            return Array.ConvertAll(triangles, _ => new double[Size]);
        }

        if (Size <= LargestExact)
        {
            return base.SumTriangles(triangles, kappa, finished, cancellationToken);
        }

        // Those with a far side are all the triangles of a sample, less its near ones.
        double[] importance = SiteSample.Importance(kappa, Size);
        var sample = new SiteSample(importance, TriangleSites, State.Seed);
        Block<double> among = Among(sample, cancellationToken);
        var close = Block<double>.Create(among.Rows, among.Rows);
        for (int k = 0; k < among.Columns; k++)
        {
            foreach (int row in Near.Lists[sample.Sites[k]])
            {
                if (Array.BinarySearch(sample.Sites, row) is >= 0 and int i)
                {
                    close[i, k] = among[i, k];
                }
            }
        }

        double[] all = SumAmong(sample, among, triangles, kappa, _ => { }, cancellationToken);
        double[] counted = SumAmong(sample, close, triangles, kappa, _ => { }, cancellationToken);
        double whole = Math.Max(Vectors.Sum(importance), double.Epsilon);
        var sums = new double[triangles.Length][];
        for (int k = 0; k < sums.Length; finished(++k))
        {
            sums[k] = Near.SumTriangle(triangles[k], kappa, State.Seed, cancellationToken);
            Vectors.AddScaled(sums[k], (all[k] - counted[k]) / whole, importance);
        }

        return sums;
    }

    public override Extension Extend(NewPoints points)
    {
        var given = (ProjectedRows)points;
        SparseRows rows = given.Rows.Rearranged(Weights.Places);
        var offset = new double[rows.Count];
        rows.Apply(Weights.OrderedMean, offset);
        double[] variance =
            Weights.Factor.Covariances(rows, rows, IndexLists.OfSingles([.. Enumerable.Range(0, rows.Count)]));
        Vectors.AddScaled(variance, 1, given.OwnVariance);
        return new Extension(offset, variance, new ProjectedPoints(this, rows, null, given.OwnVariance));
    }

    /// <summary>Writes P⁻¹ h and the row of X, for the point h that is a multiple of a row.</summary>
    public void Ties(SparseRows rows, int row, double multiple, double[] solved, Span<double> ties)
    {
        Array.Clear(solved);
        rows.AddTo(solved, row, multiple);
        Weights.Factor.Solve(solved);
        Design.Apply(solved, ties);
        Vectors.Multiply(ties, ties, Scale, 1);
    }

    /// <summary>A first sample of the columns that matter to these weights.</summary>
    public SiteSample DrawFar(IEnumerable<double[]?> weights) =>
        new(SiteSample.Importance(weights, Size), FirstCount, State.Seed);

    /// <summary>
    /// Visits a sample's columns of C, without their near entries. A visit is given its part, of which there are
    /// <paramref name="parts"/> that run at once, its place in the sample, P⁻¹ aⱼ / σⱼ and the column.
    /// </summary>
    public void ForFarColumns(
        SiteSample sample, Action<int, int, double[], double[]> visit, CancellationToken cancellationToken,
        int parts = Parts) =>
        Workers.For(parts, EntryOperations * Size * sample.Sites.Length, part =>
        {
            double[] solved = new double[Design.Width], column = new double[Size];
            for (int k = part; k < sample.Sites.Length; k += parts)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Ties(Design, sample.Sites[k], Scale[sample.Sites[k]], solved, column);
                foreach (int row in Near.Lists[sample.Sites[k]])
                {
                    column[row] = 0;
                }

                visit(part, k, solved, column);
            }
        });

    protected override Block<double> Among(SiteSample sample, CancellationToken cancellationToken)
    {
        int[] sites = sample.Sites;
        SparseRows rows = Design.Select(sites);
        int[] all = [.. Enumerable.Range(0, sites.Length)];
        var pairs = new IndexLists(
            [.. all.Append(all.Length).Select(k => k * all.Length)], [.. all.SelectMany(_ => all)]);
        Block<double> among =
            new(Weights.Factor.Covariances(rows, rows, pairs), 0, all.Length, all.Length, 1, all.Length);
        return Normalize(among, Array.ConvertAll(sites, site => Scale[site]), 1);
    }

    private static PowerSums Add(PowerSums sums, PowerSums more)
    {
        for (int exponent = 0; exponent < sums.ByExponent.Length; exponent++)
        {
            Vectors.AddScaled(sums.ByExponent[exponent], 1, more.ByExponent[exponent]);
        }

        return sums;
    }

    private double CountRoundings()
    {
        double[] variances = [.. Enumerable.Range(0, Design.Width).Select(j => Weights.Factor.Inverse(j, j))];
        double total = 0;
        for (int i = 0; i < Size; i++)
        {
            double sum = 0;
            for (int k = Design.Columns.Starts[i]; k < Design.Columns.Starts[i + 1]; k++)
            {
                sum += Design.Values[k] * Design.Values[k] * variances[Design.Columns.Entries[k]];
            }

            total += (1 + Math.Abs(State.Sites.Precision[i]) * sum) / Math.Abs(State.Retained(i));
        }

        return total;
    }

    private PowerSums SumFarPowers(double[]?[] weights, SiteSample sample, CancellationToken cancellationToken)
    {
        PowerSums[] parts = [.. Enumerable.Range(0, Parts).Select(_ => PowerSums.For(weights))];
        double[][] powers = Array.ConvertAll(parts, _ => new double[Size]);
        double[][] own = Array.ConvertAll(weights, _ => new double[sample.Sites.Length]);
        ForFarColumns(sample, (part, k, _, column) =>
        {
            column.CopyTo(powers[part], 0);
            AddPowers(sample, k, column, powers[part], weights, parts[part], own);
        }, cancellationToken);
        return parts.Aggregate(Add) with { Errors = ErrorsOf(sample, own) };
    }
}
