using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>s(x): a penalized cubic spline.</summary>
internal sealed record SplineCode : CurveCode
{
    /// <summary>Twice mgcv's, since the penalty sets the smoothness and too few knots only cap it.</summary>
    private const int UsualKnots = 20;
    private const int FewestKnots = 3;
    private const int MostKnots = 500;

    public static TermKind Kind { get; } = new(
        new TermForm("s", "s(x) or s(x, by = g, k = 30), and gp(x, z) takes several inputs")
        {
            Variables = [By],
            Settings = ["k", "bs"],
        },
        Of);

    /// <summary>In the units of the coded input.</summary>
    public required IReadOnlyList<double> Knots { get; init; }

    public override Term Create(TermSource source) => new SplineTerm(Training(source), [.. Knots], source.Units);

    public override bool Suits(CodedFeature[] features) => base.Suits(features) && Inputs.Count == 1
        && Knots.Count is >= FewestKnots and <= MostKnots && Knots.All(double.IsFinite)
        && Knots.Zip(Knots.Skip(1)).All(pair => pair.First < pair.Second);

    private static IEnumerable<TermCode> Of(TermCall call, FormulaDesign design)
    {
        // On one input, mgcv's thin-plate and cubic splines have this same penalty.
        if (call.Words("bs") is not (null or "tp" or "cr"))
        {
            throw call.Error("bs", "s is a cubic spline, as \"tp\" and \"cr\" are. A random effect is written (1 | g), "
                + "and a cycle gp(x, kernel = \"periodic\").");
        }

        var (code, values) = design.Features[design.NumbersOf(call, call.Inputs[0])];
        double[] knots = SplineTerm.Knots(
            values.Where(double.IsFinite).Select(value => code.Input(value, 0)),
            call.Whole("k", FewestKnots, MostKnots) ?? UsualKnots);
        return knots.Length < FewestKnots
            ? throw call.Error($"a smooth needs {FewestKnots} different values, but {code.Name} has {knots.Length}.")
            : Functions(call, design).Select(function => new SplineCode
            {
                Name = function.Name,
                Inputs = function.Inputs,
                Multiplier = function.Multiplier,
                Knots = knots,
            });
    }
}

internal sealed partial record TermKind
{
    internal static TermKind Spline => SplineCode.Kind;
}
