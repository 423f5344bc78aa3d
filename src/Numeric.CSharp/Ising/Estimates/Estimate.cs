using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Special;

namespace Wick.Numeric.Ising.Estimates;

/// <summary>
/// An answer for the spins of one <see cref="SpinSystem"/>. Answers for its branches add, and those for its independent
/// parts multiply. Matrices are functions, so that only the entries that are asked for are ever computed.
/// </summary>
internal sealed record Estimate
{
    /// <summary>A model is said to be solved by the first of these that any of its parts needed.</summary>
    private static readonly EstimateMethod[] MethodsOfWhole =
    [
        EstimateMethod.Sampling, EstimateMethod.Conditioning, EstimateMethod.PlainEP, EstimateMethod.CorrectedEP,
        EstimateMethod.Exact,
    ];

    public required double LogZ { get; init; }

    public required double LogZEP { get; init; }

    public required double[] Mean { get; init; }

    public required double[] MeanEP { get; init; }

    /// <summary>The covariance of two spins under q.</summary>
    public required Func<int, int, double> Covariance { get; init; }

    /// <summary>The covariance by the method that gave <see cref="LogZ"/>; null if that has none beyond q's.</summary>
    public Func<int, int, double>? BestCovariance { get; init; }

    /// <summary>Null unless EP converged.</summary>
    public double[]? MeanShift { get; init; }

    /// <summary>Null if it only follows from <see cref="MeanShift"/>.</summary>
    public double[]? VarianceShift { get; init; }

    public Func<int, int, double>? CovarianceShift { get; init; }

    public IReadOnlyDictionary<int, double> Terms { get; init; } = new Dictionary<int, double>();

    public IReadOnlyDictionary<int, double>? ThirdOrder { get; init; }

    /// <summary>The estimated error of <see cref="LogZ"/>.</summary>
    public double Error { get; init; }

    /// <summary>Each spin's part of the error.</summary>
    public required double[] ErrorBySpin { get; init; }

    /// <summary>Null where EP was not run.</summary>
    public double? LargestEigenvalue { get; init; }

    public int Sweeps { get; init; }

    public EstimateMethod Method { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Timings Seconds { get; init; }

    public bool Converged => MeanShift is not null;

    /// <summary>
    /// The answer for disjoint sets of states together. Plain EP weighs them by Z_EP, and the best estimate by Z.
    /// </summary>
    public static Estimate Sum(IReadOnlyList<Estimate> branches)
    {
        if (branches is [Estimate only])
        {
            return only;
        }

        var best = new Mixture(branches.Select(branch => branch.LogZ));
        var plain = new Mixture(branches.Select(branch => branch.LogZEP));
        double[] meanEP = plain.Average(k => branches[k].MeanEP);
        double[] corrected = best.Average(
            k => [.. branches[k].MeanEP.Zip(branches[k].MeanShift!, (mean, shift) => mean + shift)]);

        // R − 1 is the average of the branches' R − 1, and each order gets its share of that.
        static double Growth(double logR) => logR == 0 ? 1 : Elementary.ExpM1(-Math.Abs(logR)) / -Math.Abs(logR);
        double logR = best.LogTotal - plain.LogTotal;
        double Term(int order) => branches.Select((branch, k) => (Branch: branch, LogR: branch.LogZ - branch.LogZEP))
            .Sum(one => one.Branch.Terms[order] * Growth(one.LogR) / Growth(logR)
                * Math.Exp(Math.Max(one.Branch.LogZ, one.Branch.LogZEP) - Math.Max(best.LogTotal, plain.LogTotal)));

        return Pooled(branches) with
        {
            LogZ = best.LogTotal,
            LogZEP = plain.LogTotal,
            Mean = best.Average(k => branches[k].Mean),
            MeanEP = meanEP,
            MeanShift = [.. corrected.Zip(meanEP, (to, from) => to - from)],
            Covariance = (i, j) => plain.Average(k => branches[k].Covariance(i, j)
                + (branches[k].MeanEP[i] - meanEP[i]) * (branches[k].MeanEP[j] - meanEP[j])),
            Terms = branches[0].Terms.Keys.ToDictionary(order => order, Term),

            // The branches are much the same model, so their errors share a sign and do not average out.
            Error = best.LogAverageOfExp(k => branches[k].Error),
            ErrorBySpin = best.Average(k => branches[k].ErrorBySpin),
            LargestEigenvalue = branches.MaxBy(branch => branch.LogZ)!.LargestEigenvalue,
            Method = EstimateMethod.Conditioning,
            Notes = [.. branches.Where((_, k) => best.Shares[k] > 0.05).SelectMany(branch => branch.Notes).Distinct()],
        };
    }

    /// <summary>The answer for a system from those for its connected parts.</summary>
    public static Estimate Product(IReadOnlyList<Estimate> parts, Partition partition)
    {
        static Dictionary<int, double> Total(IEnumerable<IReadOnlyDictionary<int, double>> sums) =>
            sums.SelectMany(sum => sum).GroupBy(term => term.Key).ToDictionary(
                terms => terms.Key, terms => terms.Sum(term => term.Value));

        double[]? Join(Func<Estimate, double[]?> values) =>
            parts.All(part => values(part) is not null) ? partition.Join(k => values(parts[k])!) : null;

        return Pooled(parts) with
        {
            LogZ = partition.LogConstant + parts.Sum(part => part.LogZ),
            LogZEP = partition.LogConstant + parts.Sum(part => part.LogZEP),
            Mean = Join(part => part.Mean)!,
            MeanEP = Join(part => part.MeanEP)!,
            MeanShift = Join(part => part.MeanShift),
            VarianceShift = Join(part => part.VarianceShift),
            Covariance = partition.JoinMatrices(k => parts[k].Covariance),
            BestCovariance = parts.Any(part => part.BestCovariance is not null)
                ? partition.JoinMatrices(k => parts[k].BestCovariance ?? parts[k].Covariance)
                : null,
            CovarianceShift = parts.All(part => part.CovarianceShift is not null)
                ? partition.JoinMatrices(k => parts[k].CovarianceShift!)
                : null,
            Terms = Total(parts.Select(part => part.Terms)),
            ThirdOrder =
                parts.All(part => part.ThirdOrder is not null) ? Total(parts.Select(part => part.ThirdOrder!)) : null,

            // The errors of sampling are independent between the parts, and those of the series need not be.
            Error = parts.Where(part => part.Method != EstimateMethod.Sampling).Sum(part => part.Error) + Math.Sqrt(
                parts.Where(part => part.Method == EstimateMethod.Sampling).Sum(part => part.Error * part.Error)),
            ErrorBySpin = Join(part => part.ErrorBySpin)!,
            LargestEigenvalue = parts.All(part => part.LargestEigenvalue is not null)
                ? parts.Select(part => part.LargestEigenvalue).Append(1).Max()
                : null,
            Method = MethodsOfWhole
                .FirstOrDefault(method => parts.Any(part => part.Method == method), EstimateMethod.CorrectedEP),
        };
    }

    /// <summary>EP's values from this answer, with the best estimates from another.</summary>
    public Estimate ReplacedBy(Estimate better) => this with
    {
        LogZ = better.LogZ,
        Mean = better.Mean,
        BestCovariance = better.BestCovariance,
        Error = better.Error,
        ErrorBySpin = better.ErrorBySpin,
        Method = better.Method == EstimateMethod.CorrectedEP ? EstimateMethod.Conditioning : better.Method,
        Notes = Converged ? better.Notes : [.. Notes, .. better.Notes],
    };

    /// <summary>
    /// EP's values from this answer, with the best estimates from random states. The means move by the share of their
    /// distance that is not noise (the James–Stein rule), so they stay EP's where those are the more precise.
    /// </summary>
    public Estimate ReplacedBy(RandomEstimate better, string note)
    {
        double distance = Mean.Zip(better.Mean, (from, to) => (to - from) * (to - from)).Sum();
        double share = distance > better.NoiseOfMeans ? 1 - better.NoiseOfMeans / distance : 0;
        return this with
        {
            LogZ = better.LogZ,
            Mean = [.. Mean.Zip(better.Mean, (from, to) => from + share * (to - from))],
            BestCovariance = better.Covariance,
            Error = better.Error,
            ErrorBySpin = new double[Mean.Length],
            Method = EstimateMethod.Sampling,
            Notes = [note],
        };
    }

    /// <summary>The answer for the original spins, from this one for the free spins.</summary>
    public Estimate Expand(Reduction reduction) => this with
    {
        Mean = reduction.ExpandOdd(Mean),
        MeanEP = reduction.ExpandOdd(MeanEP),
        MeanShift = MeanShift is null ? null : reduction.ExpandOdd(MeanShift, whenUp: 0),
        VarianceShift = VarianceShift is null ? null : reduction.ExpandEven(VarianceShift),
        Covariance = reduction.ExpandMatrix(Covariance),
        BestCovariance = BestCovariance is null ? null : reduction.ExpandMatrix(BestCovariance),
        CovarianceShift = CovarianceShift is null ? null : reduction.ExpandMatrix(CovarianceShift),
        ErrorBySpin = reduction.ExpandEven(ErrorBySpin),
    };

    /// <summary>An answer with nothing but the total work and the notes of several.</summary>
    private static Estimate Pooled(IReadOnlyList<Estimate> pieces) => new()
    {
        LogZ = 0,
        LogZEP = 0,
        Mean = [],
        MeanEP = [],
        ErrorBySpin = [],
        Covariance = (_, _) => 0,
        Sweeps = pieces.Sum(piece => piece.Sweeps),
        Notes = [.. pieces.SelectMany(piece => piece.Notes).Distinct()],
        Seconds = new Timings(
            pieces.Sum(piece => piece.Seconds.Fit),
            pieces.Sum(piece => piece.Seconds.Correction),
            pieces.Sum(piece => piece.Seconds.ErrorEstimate)),
    };
}
