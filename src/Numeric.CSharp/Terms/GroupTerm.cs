using MathNet.Numerics;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>
/// Random effects: each level of a group has the coefficients Λ z of some columns. Λ = diag(sds) L, and L Lᵀ is their
/// correlation matrix. The unknowns are the sds that are not given, and then the partial correlations that make L.
/// </summary>
internal sealed class GroupTerm : DesignTerm
{
    /// <summary>
    /// A slope stands in for an intercept if its column's mean is this share of its root mean square.
    /// </summary>
    private const double NearlyConstant = 0.95;

    /// <summary>
    /// A column's mean may be this many of its sds, as that of calendar years is, and an sd as much larger.
    /// </summary>
    private const double Offness = 1000;

    /// <summary>Such a column's slope and the intercept are correlated to within e to minus this of ±1.</summary>
    private const double CorrelationReach = 18;

    private readonly string[] names;
    private readonly double?[] given;
    private readonly int levels;

    /// <summary>The columns whose sds are learned.</summary>
    private readonly int[] learned;

    /// <param name="names">The name of each column's effect, such as g or x|g.</param>
    /// <param name="rows">The columns, and each row's level.</param>
    /// <param name="levels">The number of levels.</param>
    /// <param name="sds">Each column's sd; null to learn it.</param>
    /// <param name="units">The scale of the linear predictor.</param>
    public GroupTerm(string[] names, TermRows rows, int levels, double?[] sds, LatentUnits units)
        : base(rows, units)
    {
        (this.names, this.levels, given) = (names, levels, sds);
        learned = [.. Enumerable.Range(0, Size).Where(a => sds[a] is null)];
        Unknowns =
        [
            .. learned.Select(a => SdOf(names[a], SizeOf(a)))
            .Select(sd => sd with { Height = sd.Height + Math.Log(Offness) }),
            .. Pairs.Select(pair => new Unknown(CorrelationName(pair), 0, -1, 1)
            {
                LkjOffset = (Size - 2 - pair.Column) / 2.0,
                IsReportedAsIs = Size == 2,
                Depth = CorrelationReach,
                Height = CorrelationReach / 2,
            }),
        ];
    }

    public override Unknown[] Unknowns { get; }

    /// <summary>The group with the most levels is eliminated first.</summary>
    public override int Rank => -levels;

    private int Size => names.Length;

    /// <summary>The entries of L below its diagonal, by rows.</summary>
    private IEnumerable<(int Row, int Column)> Pairs =>
        Enumerable.Range(0, Size).SelectMany(a => Enumerable.Range(0, a).Select(b => (a, b)));

    public double[] Sds(double[] values) => [.. given.Select((sd, a) => sd ?? values[Array.IndexOf(learned, a)])];

    public override Linear At(TermRows rows, double[] values)
    {
        Block<double> root = Root(values), columns = rows.Numbers;
        int[] starts = new int[rows.Count + 1], own = rows.Levels!;
        int[] weights = new int[Size * (own.Length - own.AsSpan().Count(-1))];
        double[] entries = new double[weights.Length], unseen = new double[rows.Count];
        for (int i = 0, next = 0; i < own.Length; starts[++i] = next)
        {
            for (int b = 0; b < Size; b++)
            {
                double entry = 0;
                for (int a = b; a < Size; a++)
                {
                    entry += columns[i, a] * root[a, b];
                }

                // A new level has only its prior, which is independent of everything that was seen.
                if (own[i] < 0)
                {
                    unseen[i] += entry * entry;
                }
                else
                {
                    (weights[next], entries[next++]) = (own[i] * Size + b, entry);
                }
            }
        }

        return new Linear(new SparseRows(levels * Size, new IndexLists(starts, weights), entries), null, unseen);
    }

    /// <summary>The first column's effect at every level, and then the next one's.</summary>
    public override Linear Effects(double[] values)
    {
        Block<double> root = Root(values);
        return new Linear(SparseRows.Of(levels * Size, levels * Size, (effect, take) =>
        {
            var (a, level) = Math.DivRem(effect, levels);
            for (int b = 0; b <= a; b++)
            {
                take(level * Size + b, root[a, b]);
            }
        }));
    }

    /// <summary>d log Z = ⟨Λ⁻¹ dΛ, M⟩ = ⟨dL + d(log sds) L, L⁻ᵀ M⟩, with M = Σ (E z zᵀ − I) over the levels.</summary>
    public override double[] Gradient(double[] values, TermPosterior q)
    {
        Block<double> lower = Lower(values), pull = Block<double>.Create(Size, Size);
        for (int b = 0; b < Size; b++)
        {
            for (int a = 0; a < Size; a++)
            {
                for (int first = 0; first < levels * Size; first += Size)
                {
                    pull[a, b] += q.Mean(first + a) * q.Mean(first + b)
                        + (q.Covariance(first + a, first + b) - (a == b ? 1 : 0));
                }
            }

            Triangular.SolveTransposed(lower, pull.Column(b));
        }

        double Along(int a, int from) => Enumerable.Range(from, a + 1 - from).Sum(b => lower[a, b] * pull[a, b]);

        // A partial correlation r has its own entry r × what is left of the row, and scales later ones by √(1 − r²).
        double OfPartial(int a, int b, double r) =>
            Math.Sqrt(Enumerable.Range(b, a + 1 - b).Sum(c => lower[a, c] * lower[a, c])) * pull[a, b]
            - r / (1 - r * r) * Along(a, b + 1);
        return
        [
            .. learned.Select((a, k) => Along(a, 0) / values[k]),
            .. Pairs.Select((pair, k) => OfPartial(pair.Row, pair.Column, values[learned.Length + k])),
        ];
    }

    /// <summary>In the log of an sd it is about 2 Σ (1 − var z)².</summary>
    public override double[] Information(double[] values, TermPosterior q)
    {
        double Seen(int a, int b) => Enumerable.Range(0, levels).Select(level => level * Size)
            .Sum(first => (1 - q.Covariance(first + a, first + a)) * (1 - q.Covariance(first + b, first + b)));
        return
        [
            .. learned.Select((a, k) => 2 * Seen(a, a) / (values[k] * values[k])),
            .. Pairs.Select(
                (pair, k) => Seen(pair.Row, pair.Column) / Math.Pow(1 - Math.Pow(values[learned.Length + k], 2), 2)),
        ];
    }

    /// <summary>
    /// The correlations R of an inverse Wishart with ν = K + 1 degrees of freedom have the density
    /// |R|^−ν ∏ (R⁻¹)ᵢᵢ^(−ν/2) Γ(ν/2)^K / Γ_K(ν/2), under which each is uniform (Barnard, McCulloch and Meng, 2000).
    /// </summary>
    public override double LogPriorOfCorrelations(double[] values)
    {
        Block<double> lower = Lower(values);
        double half = (Size + 1) / 2.0, log = -4 * half * Cholesky.HalfLogDeterminant(lower);
        for (int a = 0; a < Size; a++)
        {
            var column = new double[Size];
            column[a] = 1;
            Triangular.Solve(lower, column);
            log += SpecialFunctions.GammaLn(half) - SpecialFunctions.GammaLn(half - a / 2.0)
                - a / 2.0 * Math.Log(Math.PI) - half * Math.Log(Vectors.Dot(column, column));
        }

        // The Jacobian of the partial correlations, over their own uniform density.
        return log + Pairs.Select((pair, k) => Math.Log(2)
            + (Size - 2 - pair.Column) / 2.0 * Math.Log(1 - Math.Pow(values[learned.Length + k], 2))).Sum();
    }

    public override double[] Reported(double[] values)
    {
        Block<double> lower = Lower(values);
        return
        [
            .. values[..learned.Length],
            .. Pairs.Select(pair => Vectors.Dot(lower.RowToArray(pair.Row), lower.RowToArray(pair.Column))),
        ];
    }

    /// <summary>
    /// The first start has a column that is far from 0 act as an intercept. In this one its slope acts over its own
    /// spread, and the intercept is wide enough to make up for that.
    /// </summary>
    public override IEnumerable<double> OtherStart(IReadOnlyList<Term> all)
    {
        double widest = all.OfType<GroupTerm>().Where(other => other.Rows.Levels.SequenceEqual(Rows.Levels))
            .SelectMany(other => other.names.Select((_, a) => other.Stretch(a))).Max();
        double Partial(int a, int b) => IsIntercept(b) && Stretch(a) > 1
            ? -Math.CopySign(Math.Sqrt(1 - 1 / (1 + Math.Pow(Stretch(a), 2))), Vectors.Sum(Rows.Numbers.Column(a)))
            : 0;
        return
        [
            .. learned.Select((a, k) => Unknowns[k].Start * (IsIntercept(a) ? widest : Stretch(a))),
            .. Pairs.Select(pair => Partial(pair.Row, pair.Column)),
        ];
    }

    public override IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) =>
        learned.SelectMany((a, k) => ExplainSd(
            names[a], k, values,
            values[k] == 0 && IsIntercept(a) && all.OfType<GroupTerm>().Select(OffCentreSlope).Max() is { } slope
                ? $"the slope {slope} stands in for it, since its column is far from 0. Centre that column."
                : null));

    public override IEnumerable<string> Notes(Factor[] factors, Func<Prediction[]> effects) =>
        (Units.LearnsNoise || Units.Observation is { Type: ObservationType.Label })
            && Rows.Levels!.Distinct().Count() == factors.Length
            ? learned.Where(IsIntercept).Select(
                a => $"Each level of {names[a]} has one row, so its sd and the noise cannot be told apart.")
            : [];

    /// <summary>cor(x|g) beside the intercept, and otherwise cor(w,x|g).</summary>
    private string CorrelationName((int Row, int Column) pair) =>
        $"cor({(IsIntercept(pair.Column) ? "" : $"{names[pair.Column].Split('|')[0]},")}{names[pair.Row]})";

    /// <summary>L, whose rows have unit length.</summary>
    private Block<double> Lower(double[] values)
    {
        var lower = Block<double>.Create(Size, Size);
        for (int a = 0, next = learned.Length; a < Size; a++)
        {
            double left = 1;
            for (int b = 0; b < a; b++)
            {
                double partial = values[next++];
                (lower[a, b], left) = (partial * left, left * Math.Sqrt((1 - partial) * (1 + partial)));
            }

            lower[a, a] = left;
        }

        return lower;
    }

    private Block<double> Root(double[] values)
    {
        Block<double> root = Lower(values);
        double[] sds = Sds(values);
        for (int b = 0; b < Size; b++)
        {
            Vectors.Multiply(root.Column(b), root.Column(b), sds, 1);
        }

        return root;
    }

    private bool IsIntercept(int a) => !Rows.Numbers.Column(a).ContainsAnyExcept(1);

    /// <summary>
    /// The name of a slope that another term has on these levels, if its column is nearly a constant.
    /// </summary>
    private string? OffCentreSlope(GroupTerm other) => !other.Rows.Levels.SequenceEqual(Rows.Levels) ? null
        : other.names.Where((_, a) => other.Stretch(a) > 1).FirstOrDefault();

    /// <summary>For a slope whose column is nearly a constant, its root mean square over its sd; otherwise 1.</summary>
    private double Stretch(int a) => Math.Abs(Vectors.Sum(Rows.Numbers.Column(a))) / Rows.Count / SizeOf(a)
        is > NearlyConstant and < 1 - 1e-12 and var share
        ? 1 / Math.Sqrt(1 - share * share)
        : 1;

    /// <summary>The root mean square of a column.</summary>
    private double SizeOf(int a) => Vectors.Dot(Rows.Numbers.Column(a), Rows.Numbers.Column(a)) is > 0 and var squares
        ? Math.Sqrt(squares / Rows.Count)
        : 1;
}
