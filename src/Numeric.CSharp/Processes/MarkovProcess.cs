using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Markov;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Processes;

/// <summary>A sum of Matérn kernels on one feature, and of constants, as a linear system in that feature.</summary>
internal sealed class MarkovProcess : ProcessPrior
{
    private const string ConstantKind = "constant";

    /// <summary>The kernels that are linear systems, by their number of states less one.</summary>
    public static readonly string[] Kinds = ["exponential", "matern32", "matern52"];

    private readonly MarkovPrior part;
    private readonly int feature;

    /// <summary>The prior of a kernel that has a <see cref="TimeOf"/>.</summary>
    public MarkovProcess(Kernel kernel, Block<double> inputs, double[] mean)
        : base(kernel, inputs)
    {
        feature = TimeOf(kernel, inputs.Columns)!.Value;
        MaternTerm[] terms = [.. kernel.Terms.Select(term => new MaternTerm(
            StatesOf(term),
            term.Kind == ConstantKind ? 0 : Math.Sqrt(2 * StatesOf(term) - 1) / term.Hyperparameters[0].Value!.Value,
            term.Hyperparameters[^1].Value!.Value))];
        part = new MarkovPrior(
            new StateSpace(terms), inputs.Column(feature).ToArray(), mean, new KernelMatrix(kernel, inputs).Column);
    }

    public override GaussianPart Part => part;

    /// <summary>Each batch costs a pass over the whole series.</summary>
    public override int PointsAtOnce => Math.Max(base.PointsAtOnce, Inputs.Rows);

    /// <summary>Whether the kernel has this structure, and is the quicker for it.</summary>
    public static bool Suits(Kernel kernel, Block<double> inputs) =>
        TimeOf(kernel, inputs.Columns) is not null && MarkovPrior.BeatsDense(kernel.Terms.Sum(StatesOf), inputs.Rows);

    public override NewPoints At(Block<double> points) => new TimedPoints(this, points);

    public override double[] Gradient(FixedPoint point, CancellationToken cancellationToken) =>
    [
        .. ChainGradient.Of(part.Chain, point.Sites, cancellationToken).Zip(Kernel.Terms).SelectMany(term =>
            term.Second.Kind == ConstantKind
                ? new[] { term.First.Amplitude }
                : [term.First.Lengthscale, term.First.Amplitude]),
    ];

    /// <summary>The one feature that every term but the constants reads, if all of those are Matérn kernels.</summary>
    private static int? TimeOf(Kernel kernel, int features) =>
        kernel.Terms.Where(term => term.Kind != ConstantKind)
            .Select(term => !Kinds.Contains(term.Kind) ? null
                : term.Columns is [int only] ? only
                : features == 1 ? 0 : (int?)null)
            .Distinct().ToArray() is [int time] ? time : null;

    private static int StatesOf(Kernel term) => Math.Max(1, Array.IndexOf(Kinds, term.Kind) + 1);

    private sealed class TimedPoints(MarkovProcess prior, Block<double> points) : KernelPoints(prior, points)
    {
        private readonly int feature = prior.feature;

        public override double[] Times() => Inputs.Column(feature).ToArray();
    }
}
