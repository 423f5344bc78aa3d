using Wick.Numeric.Ising.Elimination;
using Wick.Numeric.Ising.Systems;
using Wick.Numeric.Ising.Trees;

namespace Wick.Numeric.Ising;

/// <summary>What is decided about a connected system before any is solved, so that a refusal comes first.</summary>
internal sealed class PartPlan
{
    /// <summary>The operations of elimination that take about a second, for the whole model.</summary>
    private const double WorkUnasked = 1.5e10;

    /// <summary>
    /// Nor does elimination hold anyone up while it costs less than EP's 1200 N³, up to a few seconds.
    /// </summary>
    private const double WorkOfEPPerCube = 1200;
    private const double MostWorkBesideEP = 1e11;

    /// <summary>Unasked, no table has more than 2²⁴ entries, which is 128 MB.</summary>
    private const int WidestUnasked = 23;

    /// <summary>Beyond this, dense EP would take minutes to approximate what is already known exactly.</summary>
    private const int MostSpinsBesideExact = 2000;

    /// <param name="system">The system.</param>
    /// <param name="share">Its share of the model's spins.</param>
    /// <param name="edges">The edges that the caller gave, by its own indices.</param>
    /// <param name="method">The structure.</param>
    /// <param name="options">The accuracy and the draws.</param>
    /// <param name="cancellationToken">Stops the search for an order.</param>
    public PartPlan(
        SpinSystem system,
        double share,
        IEnumerable<(int, int)>? edges,
        IsingOptions method,
        InferenceOptions options,
        CancellationToken cancellationToken)
    {
        Forest = method.Structure is IsingStructure.Auto or IsingStructure.Factorized ? null
            : edges is null ? DefaultForest(system, method.Structure)
            : new Forest(system.Count, edges);
        if (method.MayEliminate && !system.IsTree)
        {
            int widest = options.Accuracy is null ? WidestUnasked : VariableElimination.MaxWidth;
            EliminationOrder? order = EliminationOrder.Find(system, widest, cancellationToken);
            Order = order is not null && VariableElimination.Bytes(order) <= Hardware.AvailableBytes ? order : null;
            double ofEP = Math.Min(WorkOfEPPerCube * Math.Pow(system.Count, 3), MostWorkBesideEP);
            EliminatesAtOnce = Order?.Width <= WidestUnasked && Order.Work <= Math.Max(share * WorkUnasked, ofEP);
            SkipsEP = system.Count > MostSpinsBesideExact && Order?.Work <= PartSolver.MostWork;
        }

        bool holdsAll = method.Structure == IsingStructure.Auto
            ? system.IsTree
            : Forest is not null && new TreeModel(system, Forest).IsExact;
        IsDense = method.Epsilon || (SkipsEP ? options.Samples > 0 : !holdsAll);
    }

    /// <summary>The forest of the pairs or the tree, if one of those is the structure.</summary>
    public Forest? Forest { get; }

    /// <summary>Null if elimination is not allowed, not needed or out of reach.</summary>
    public EliminationOrder? Order { get; }

    public bool EliminatesAtOnce { get; }

    public bool SkipsEP { get; }

    /// <summary>Whether N × N matrices are needed. They are not where a forest holds all the couplings.</summary>
    public bool IsDense { get; }

    public static Forest DefaultForest(SpinSystem system, IsingStructure structure) =>
        structure == IsingStructure.Pairs ? Forest.Pairs(system) : Forest.Spanning(system);
}
