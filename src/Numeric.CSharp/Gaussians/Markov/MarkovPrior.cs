using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>A prior whose variables are the first state of a linear system in time. A sweep costs O(N d³).</summary>
internal sealed class MarkovPrior : GaussianPart
{
    /// <summary>Vectors of length N that a corrected solve holds at its peak, besides its matrices of states.</summary>
    private const int VectorsHeld = 110;

    /// <summary>The d × d matrices of a position: A, Q, P and its link, and the same again for predictions.</summary>
    private const int MatricesHeld = 8;

    /// <summary>
    /// A fit carries tensors of up to the sixth order. It is quicker than a dense one where N² is above this many times
    /// the work of carrying one, d C(d + 5, 6).
    /// </summary>
    private const double BreakEven = 300;

    /// <summary>A smaller problem takes a few milliseconds in any form.</summary>
    private const int FewestPoints = 64;

    /// <summary>
    /// The points that a piece keeps. The vectors of its solve then fill about two megabytes of cache.
    /// </summary>
    private const int InPiece = 8192;

    /// <summary>
    /// A piece reaches this far beyond them, in the slowest decay's units, which leaves ρ below 1e-6.
    /// </summary>
    private const double Overlap = 17;

    private readonly PivotedCholesky.ColumnSource column;

    /// <param name="system">The system.</param>
    /// <param name="times">The time of each variable, in any order.</param>
    /// <param name="mean">The prior mean.</param>
    /// <param name="column">Gives a column of K, for the methods that need more than EP does.</param>
    public MarkovPrior(StateSpace system, double[] times, double[] mean, PivotedCholesky.ColumnSource column)
        : base(mean)
    {
        double entries = (double)system.Size * system.Size * Size;
        string whoNeeds = $"A series of {Size} points with {system.Size} states needs";
        Hardware.RequireBytes(sizeof(double) * (MatricesHeld * entries + (double)VectorsHeld * Size), whoNeeds);
        if (2 * (entries + 8.0 * Size) > Array.MaxLength)
        {
            throw new WickException($"{whoNeeds} more entries than an array can hold.");
        }

        (Chain, this.column) = (new Chain(system, times), column);
        PriorVariance = new double[Size];
        Array.Fill(PriorVariance, system.Variance);
    }

    public Chain Chain { get; }

    public override double[] PriorVariance { get; }

    /// <summary>The filter's scalar steps run some 25 times slower than those of a matrix product.</summary>
    public override double SweepOperations => 200.0 * Size * (Math.Pow(Chain.System.Size, 3) + 10);

    public override bool SuitsNewtonSteps => false;

    public static bool BeatsDense(int states, int size) =>
        size >= FewestPoints && (double)size * size >= BreakEven * states * SymmetricPower.EntryCount(states, 6);

    public override Workspace NewWorkspace() => new MarkovWorkspace(new KalmanFilter(Chain));

    /// <summary>None if an overlap would add more than half to a piece.</summary>
    public override Piece[] Pieces()
    {
        int count = Size / InPiece;
        if (count < 2)
        {
            return [];
        }

        double reach = Overlap / Chain.System.Terms.Min(term => term.Rate);
        double[] sorted = Array.ConvertAll(Chain.Order, i => Chain.Times[i]);
        int PlaceOf(double time) => Array.BinarySearch(sorted, time) is var place && place < 0 ? ~place : place;
        Piece Cut(int from, int to)
        {
            int first = Math.Min(from, PlaceOf(sorted[from] - reach));
            int[] own = Chain.Order[first..Math.Max(to, PlaceOf(sorted[to - 1] + reach))];
            return new Piece(own, (from - first)..(to - first), () => new MarkovPrior(
                Chain.System, sorted[first..(first + own.Length)], Array.ConvertAll(own, i => Origin[i]),
                (j, target) => Column(own[j]).SelectRows(own).CopyTo(target)));
        }

        int Edge(int k) => (int)((long)k * Size / count);
        Piece[] pieces = [.. Enumerable.Range(0, count).Select(k => Cut(Edge(k), Edge(k + 1)))
            .TakeWhile(piece => piece.Variables.Length <= 1.5 * Size / count)];
        return pieces.Length == count ? pieces : [];
    }

    public override void RequireMemory(InferenceOptions options)
    {
        if (options.FullCovariance)
        {
            base.RequireMemory(options);
        }
    }

    public override Block<double>? Covariance() => InFull(column);

    public override Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        RootFrom(column, highestRank, cancellationToken);

    private Block<double> Column(int variable)
    {
        var all = Block<double>.Create(Size, 1);
        column(variable, all);
        return all;
    }

    private sealed class MarkovWorkspace(KalmanFilter filter) : Workspace
    {
        protected override bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken)
        {
            if (!filter.Run(sites, cancellationToken))
            {
                return false;
            }

            Smoother.FindMarginals(filter, sites, marginals, cancellationToken);
            return true;
        }

        protected override Posterior Describe(Combination last, bool lasting)
        {
            Links Find() => new(filter, last.Sites, CancellationToken.None);
            return new MarkovPosterior(last, filter.Chain, lasting ? new Lazy<Links>(Find) : new Lazy<Links>(Find()));
        }
    }
}
