using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>gp(x, …): a Gaussian process beside a formula's other terms.</summary>
internal sealed record ProcessCode : CurveCode
{
    private const int MostInputs = 50;

    /// <summary>By default, rows × points² is at most this, since a fit takes thousands of sweeps.</summary>
    private const double UsualOperations = 1e7;

    /// <summary>Fewer points than this could not follow a curve that turns a few times.</summary>
    private const int FewestUsual = 50;

    /// <summary>The points' matrix is dense, and is factored at every step of the search.</summary>
    private const int MostDense = 5000;

    /// <summary>
    /// The usual knots of a Matérn kernel with one state and with two. They let a lengthscale be several times the
    /// input's span before rounding matters; with three states that would be fewer than a dense matrix can have.
    /// </summary>
    private static readonly int[] UsualKnots = [10_000_000, 2500];

    public static TermKind Kind { get; } = new(
        new TermForm("gp", "gp(x, z, kernel = \"matern32\")")
        {
            MostInputs = MostInputs,
            Variables = [By],
            Settings = ["kernel", "ard", "inducing"],
        },
        Of);

    /// <summary>The expression with the values that are given, in which the inputs are called x0, x1, ….</summary>
    public required string Kernel { get; init; }

    /// <summary>The most inducing points.</summary>
    public required int Inducing { get; init; }

    /// <summary>Whether they are the knots of a Markov process.</summary>
    public bool IsMarkov { get; init; }

    public override Term Create(TermSource source) => IsMarkov
        ? new MarkovTerm(Training(source), Numeric.Kernel.Parse(Kernel), Inducing, source.Units, source.Guess)
        : new InducingTerm(Training(source), Numeric.Kernel.Parse(Kernel), Inducing, source.Units, source.Guess);

    public override bool Suits(CodedFeature[] features) =>
        base.Suits(features) && Inducing > 0 && (IsMarkov || Inducing <= MostDense);

    private static IEnumerable<TermCode> Of(TermCall call, FormulaDesign design)
    {
        var functions = Functions(call, design).ToArray();
        Kernel kernel;
        try
        {
            kernel = Numeric.Kernel.Parse(
                call.Words("kernel") ?? "se", [.. functions[0].Inputs.Select(input => design.NameOf([input]))]);
        }
        catch (WickException failure)
        {
            throw call.Error("kernel", failure.Message);
        }

        kernel = kernel.WithDefaults(ard: call.Whole("ard", 0, 1) == 1);
        double[] first = design.Features[functions[0].Inputs[0]].Values;
        int dense = Math.Max(FewestUsual, (int)Math.Sqrt(UsualOperations / first.Length));
        int? states = MarkovTerm.StatesOf(kernel, call.Inputs.Length);
        int count = call.Whole("inducing", 1, states is null ? MostDense : UsualKnots[0])
            ?? (states <= UsualKnots.Length ? UsualKnots[states.Value - 1] : dense);
        bool isMarkov = states is not null && Math.Min(count, first.Distinct().Count()) > dense;
        return functions.Select(function => new ProcessCode
        {
            Name = function.Name,
            Inputs = function.Inputs,
            Multiplier = function.Multiplier,
            Kernel = kernel.ToString(),
            Inducing = isMarkov ? count : Math.Min(count, MostDense),
            IsMarkov = isMarkov,
        });
    }
}

internal sealed partial record TermKind
{
    internal static TermKind Process => ProcessCode.Kind;
}
