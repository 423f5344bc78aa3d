using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Formulas;
using Wick.Numeric;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>A fitted function along one input, with any others at their means.</summary>
/// <param name="Input">The input.</param>
/// <param name="At">Its values, as the table has them.</param>
/// <param name="Points">The function at each.</param>
internal sealed record Curve(FeatureCode Input, double[] At, Coefficient[] Points);

/// <summary>A fitted smooth or process.</summary>
/// <param name="Name">Its name, such as s(x).</param>
/// <param name="Figures">Its hyperparameters, and whatever else sums it up.</param>
/// <param name="Curves">A curve for each input.</param>
internal sealed record Smooth(string Name, (string Name, double Value)[] Figures, Curve[] Curves);

/// <summary>A function of some features, which a level's indicator or a number may multiply.</summary>
internal abstract record CurveCode : TermCode
{
    /// <summary>The argument that names what multiplies it.</summary>
    protected const string By = "by";

    /// <summary>Each level's function has hyperparameters of its own, and more could not be searched.</summary>
    private const int MostLevels = 30;

    /// <summary>Such as s(x), or s(x):gB for a level.</summary>
    public required string Name { get; init; }

    /// <summary>The features that it is a function of.</summary>
    public required IReadOnlyList<int> Inputs { get; init; }

    /// <summary>What multiplies it; null for 1.</summary>
    public ColumnPart? Multiplier { get; init; }

    private ColumnCode[] Columns =>
    [
        .. Inputs.Select(input => new ColumnCode(Name, [new ColumnPart(input)])),
        new(Name, Multiplier is null ? [] : [Multiplier]),
    ];

    public override TermRows RowsOf(FeatureRows rows, TermSource source) => new(ColumnCode.Evaluate(Columns, rows));

    public override bool Suits(CodedFeature[] features) => Inputs.Count > 0 && ColumnCode.Suit(Columns, features);

    /// <summary>The fitted term, given its values and the posterior of its effects.</summary>
    public Smooth Describe(
        TermSource source, CurveTerm term, double[] values, Coefficient.Maker make, Prediction[] effects)
    {
        Curve Along(int feature, int input)
        {
            FeatureCode code = source.Rows.Features[feature].Code;
            double[] grid = term.Grid(input);
            return new Curve(
                code, Array.ConvertAll(grid, at => at * code.Spread + code.Centers[0]),
                [.. grid.Select((_, k) => make(Name, input * grid.Length + k))]);
        }

        return new Smooth(Name, [.. term.Figures(values, effects)], [.. Inputs.Select(Along)]);
    }

    /// <summary>
    /// The name and the multiplier of each function that a call stands for: one for each level of by.
    /// </summary>
    protected static IEnumerable<(string Name, int[] Inputs, ColumnPart? Multiplier)> Functions(
        TermCall call, FormulaDesign design)
    {
        int[] inputs = [.. call.Inputs.Select(input => design.NumbersOf(call, input))];
        string name = $"{call.Form.Name}({string.Join(',', inputs.Select(input => design.NameOf([input])))})";

        // Two kernels on the same inputs are told apart by a number.
        int earlier = design.Frame.Formula.Calls.TakeWhile(other => other != call).Count(other =>
            other.Form == call.Form && other.Inputs.SequenceEqual(call.Inputs) && other.Named(By) == call.Named(By));
        name += earlier > 0 ? $"{earlier + 1}" : "";
        if (inputs.Select(input => design.Features[input].Code).FirstOrDefault(code => code.IsConstant) is { } constant)
        {
            throw call.Error($"{constant.Name} is the same in every row.");
        }

        if (call.Named(By) is not { } by)
        {
            return [(name, inputs, null)];
        }

        int place = design.Frame.PlacesOf(by) is [var only] ? only : throw call.Error($"{By} must be one column.");
        FeatureCode code = design.Features[place].Code;
        if (code.Kind != ColumnKind.Levels)
        {
            return [($"{name}:{code.Name}", inputs, new ColumnPart(place))];
        }

        return code.Levels.Count <= MostLevels
            ? code.Levels.Select((level, k) => ($"{name}:{code.Name}{level}", inputs, (ColumnPart?)new(place, k)))
            : throw call.Error($"{code.Name} has {code.Levels.Count} levels, but {By} takes up to {MostLevels}.");
    }

    protected CurveRows Training(TermSource source) => new(
        Name, RowsOf(source.Rows, source), source.Counts, IsCentred: Multiplier is not { Level: null });
}
