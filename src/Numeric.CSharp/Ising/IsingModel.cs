using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Ising;
using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;
using Wick.Numeric.Models;

namespace Wick.Numeric;

/// <summary>
/// Spins x in {−1, 1}ᴺ with the weight exp(½ xᵀJx + θᵀx + constant). Z is the plain sum of the weights.
/// Instances are immutable.
/// </summary>
public sealed class IsingModel
{
    // Beyond this, a double cannot resolve a change of 0.001 in a state's log weight.
    private const double LargestMagnitude = 1e12;

    private readonly SpinSystem system;
    private readonly (int First, int Second, int Sign)[] ties;

    /// <summary>Creates the model from its couplings and fields.</summary>
    /// <param name="couplings">J, which is symmetric. Its diagonal only adds half its sum to log Z.</param>
    /// <param name="fields">θ.</param>
    /// <param name="logConstant">A constant to add to log Z.</param>
    /// <exception cref="WickException">The shapes differ, J is not symmetric, or an entry is not finite.</exception>
    public IsingModel(double[,] couplings, IEnumerable<double> fields, double logConstant = 0)
        : this(Build(couplings, [.. fields], logConstant), [])
    {
    }

    /// <inheritdoc cref="IsingModel(double[,], IEnumerable{double}, double)"/>
    public IsingModel(Matrix<double> couplings, IEnumerable<double> fields, double logConstant = 0)
        : this(couplings.ToArray(), fields, logConstant)
    {
    }

    private IsingModel(SpinSystem system, (int, int, int)[] ties)
    {
        this.system = system;
        this.ties = ties;
    }

    /// <summary>The number of spins, fixed and tied ones included.</summary>
    public int Count => system.Count;

    /// <summary>
    /// Creates a sparse model, in which each edge adds its coupling × x[First] × x[Second] to the log weight.
    /// </summary>
    /// <param name="edges">The edges, with indices from 0. An edge may repeat.</param>
    /// <param name="fields">θ, which also gives the number of spins.</param>
    /// <param name="logConstant">A constant to add to log Z.</param>
    /// <exception cref="WickException">An index is out of range, or a value is not finite.</exception>
    public static IsingModel FromEdges(
        IEnumerable<(int First, int Second, double Coupling)> edges, IEnumerable<double> fields, double logConstant = 0)
    {
        IEnumerable<Bond> bonds = edges.Select(edge => new Bond(edge.First, edge.Second, edge.Coupling));
        return new(Build([.. fields], bonds, logConstant), []);
    }

    /// <summary>
    /// Keeps only the states in which some spins have given values. Results still list all the spins.
    /// </summary>
    /// <param name="spins">The value, −1 or 1, for each index.</param>
    /// <exception cref="WickException">An index is out of range, or a value is not −1 or 1.</exception>
    public IsingModel Fix(IReadOnlyDictionary<int, int> spins) => new(system, [.. ties, .. spins.Select(spin => (
        CheckIndex(spin.Key, Count, "The evidence"),
        Reduction.Up,
        spin.Value is 1 or -1 ? spin.Value : throw new WickException($"Spin {spin.Key} must be fixed at -1 or 1.")))]);

    /// <summary>
    /// Keeps only the states in which some pairs of spins are equal, or opposite. If none is left, Z is 0.
    /// </summary>
    /// <exception cref="WickException">An index is out of range.</exception>
    public IsingModel Tie(IEnumerable<(int First, int Second, bool Equal)> ties)
    {
        int Check(int spin) => CheckIndex(spin, Count, "A tie");
        var added = ties.Select(tie => (Check(tie.First), Check(tie.Second), tie.Equal ? 1 : -1));
        return new(system, [.. this.ties, .. added]);
    }

    /// <summary>
    /// Estimates log Z and the magnetizations by corrected EP, or by a better method where it is cheap.
    /// </summary>
    /// <exception cref="WickException">
    /// An option does not fit the model, or the model is too large for this machine.
    /// </exception>
    public IsingResult Solve(
        IsingOptions? method = null, InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        (method, options) = (method ?? new(), options ?? new());
        options = options.Accuracy is null ? options : options with { EstimateError = true };
        method.Validate(Count);
        options.Validate(
            method.Structure == IsingStructure.Factorized ? new SpinFactor().MaxOrder : TreeCorrection.HighestOrder);
        return Reduction.Of(system, ties) is { } reduction
            ? new IsingSolver(reduction, method, options, cancellationToken).Solve()
            : new IsingResult(InferenceResults.Impossible("Z is zero: no state meets all the evidence and ties."))
            {
                Structure = method.Structure,
                Exact = method.Exact ? SolveExactly(cancellationToken) : null,
            };
    }

    /// <summary>
    /// log R(λ) at the fixed point of factorized EP, summed over all states. It is 0 at λ = 0 and the whole error of
    /// EP's log Z at λ = 1. In its power series, the diagrams with l edges have the factor λ^(2l).
    /// </summary>
    /// <exception cref="WickException">
    /// A connected part has more than 26 spins, EP does not converge, or R(λ) does not exist for this λ.
    /// </exception>
    public double LogR(double lambda, InferenceOptions? options = null, CancellationToken cancellationToken = default)
    {
        (options ??= new()).Validate(new SpinFactor().MaxOrder);
        SpinSystem free =
            Reduction.Of(system, ties)?.Free ?? throw new WickException("Z is zero, so there is no R(λ).");
        SpinSystem[] parts = new Partition(free).Parts;
        if (!double.IsFinite(lambda) || parts.Any(part => part.Count > VariableElimination.MaxWidth + 1))
        {
            throw new WickException(
                $"R(λ) needs a finite λ, and connected parts of at most {VariableElimination.MaxWidth + 1} spins.");
        }

        return parts.Select(part => new FactorizedEP(part, options, cancellationToken)).Sum(point =>
            point.Converged
                ? point.LogR(lambda)
                : throw new WickException("EP did not converge, so there is no R(λ)."));
    }

    /// <summary>
    /// Computes log Z and the magnetizations by variable elimination, in time and memory that grow as 2^width.
    /// </summary>
    /// <exception cref="WickException">
    /// No order of width 25 or less was found, or the tables would not fit in memory.
    /// </exception>
    public ExactSolution SolveExactly(CancellationToken cancellationToken = default) =>
        Reduction.Of(system, ties) is { } reduction
            ? IsingSolver.SolveExactly(reduction, null, cancellationToken)
            : new ExactSolution { LogZ = double.NegativeInfinity };

    internal static int CheckIndex(int spin, int count, string place) => spin >= 0 && spin < count
        ? spin
        : throw new WickException($"{place} names spin {spin}, but the model has {count} spins, numbered from 0.");

    private static SpinSystem Build(double[,] couplings, double[] fields, double logConstant)
    {
        if (couplings.Length == 0 && fields.Length == 0)
        {
            return Build(fields, [], logConstant);
        }

        Block<double> matrix = Inputs.Symmetric(couplings, "J");
        IEnumerable<Bond> bonds = Enumerable.Range(0, matrix.Rows).SelectMany(i => Enumerable.Range(i, matrix.Rows - i)
            .Where(j => matrix[j, i] != 0).Select(j => new Bond(i, j, i == j ? matrix[i, i] / 2 : matrix[j, i])));
        return Build(Inputs.Vector(fields, matrix.Rows, "theta"), bonds, logConstant);
    }

    private static SpinSystem Build(double[] fields, IEnumerable<Bond> bonds, double logConstant)
    {
        static WickException OutOfRange(string entry, double value) =>
            WickException.From($"{entry} is {value}, but must be a number between -1e12 and 1e12.");

        int bad = Array.FindIndex(fields, field => !(Math.Abs(field) <= LargestMagnitude));
        if (bad >= 0)
        {
            throw OutOfRange($"theta[{bad}]", fields[bad]);
        }

        if (!double.IsFinite(logConstant))
        {
            throw new WickException("The constant of log Z must be a finite number.");
        }

        Bond Check(Bond bond)
        {
            CheckIndex(bond.First, fields.Length, "An edge");
            CheckIndex(bond.Second, fields.Length, "An edge");
            return Math.Abs(bond.Coupling) <= LargestMagnitude
                ? bond
                : throw OutOfRange($"J[{bond.First}, {bond.Second}]", bond.Coupling);
        }

        return new SpinSystem(fields, bonds.Select(Check), logConstant);
    }
}
