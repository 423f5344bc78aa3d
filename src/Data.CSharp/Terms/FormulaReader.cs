using Wick.Data.Columns;
using Wick.Data.Formulas.Syntax;
using Wick.Data.Rows;
using Wick.Data.Tables;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Terms;

/// <summary>Finds a formula's columns in a table, codes them as R does, and makes its terms.</summary>
internal static class FormulaReader
{
    public static (ColumnRoles Roles, TrainingData Data, DesignCode Design) Read(
        Table table, ModelDescription description, Action<string> warn)
    {
        description = SecondFormula.Reserving(WithDefaults(table, description));
        var factor = FactorChoice.Of(description);
        ModelFrame frame = FormulaRoles.Assign(table, description, factor, warn);
        ColumnRoles roles = frame.Roles;
        var data = TrainingData.Read(
            roles, WithOrder(description, frame) with { Learn = ToLearn(description, factor, roles) }, factor, warn,
            (column, place, rows) => Code(table, column, isGroup: place >= frame.FirstGroup, rows, description, warn));
        Check(frame, data, warn);
        DesignCode design = new FormulaDesign(frame, data.Features, description).Code() with
        {
            Response = frame.ResponseIn(data.Selection),
        };
        return design.Terms is [ColumnsCode { Columns: [] }]
            ? throw new WickException("The regression has no column and no random effect.")
            : (roles, data, WithSds(design, description.GroupSd));
    }

    private static ModelDescription WithDefaults(Table table, ModelDescription description) =>
        description is not
        { Kernel: "se", Lengthscale: null, Amplitude: null, Ard: false, PriorMean: null, Inducing: null }
            ? throw new WickException("A regression has no kernel and no `PriorMean`. Its formula gives its terms.")
        : description is { Factor: null, Formula: { } text }
            ? description with { Factor = FormulaRoles.Parse(text, table).Response.DefaultFactor }
        : description;

    /// <summary>A response whose levels the formula puts in order: the second of two is the positive class.</summary>
    private static ModelDescription WithOrder(ModelDescription description, ModelFrame frame) =>
        description is not { Positive: null, Levels: null }
        || frame.Formula.Response.Y.Expression is not Call { Function: "factor" or "relevel", Arguments.Count: > 1 }
            ? description
        : frame.Roles.Target!.Source.LevelOrder is [_, var second]
            && description.Factor is not (TargetModel.Ordinal or TargetModel.OrdinalLogit)
            ? description with { Positive = second }
        : description with { Levels = frame.Roles.Target.Source.LevelOrder };

    /// <summary>
    /// As in R, a known family's scale and an ordinal's cuts are estimated unless they are given, and so is whatever a
    /// factor's file marks as learned.
    /// </summary>
    private static string[] ToLearn(ModelDescription description, FactorChoice factor, ColumnRoles roles)
    {
        string[] Open(Func<KindParameter, bool> isWanted) => [.. factor.Kind.Parameters.Where(isWanted)
            .Select(entry => entry.Name).Where(name => factor.OpenParameters.Contains(name) && !roles.Gives(name))];

        // The intercept is the mean, and a probit's scale would only rescale the coefficients.
        string[] asked = [.. description.Learn.Where(name => name != "mean")];
        string[] usual = description.Factor switch
        {
            _ when asked.Length > 0 || factor.OwnSource is not null => asked,
            TargetModel.Ordinal or TargetModel.OrdinalLogit =>
                description.Parameters.Count + roles.Parameters.Count == 0 ? ["cuts"] : [],
            null or "probit" => [],
            _ => Open(entry => entry.Role == ParameterRole.Scale),
        };
        return [.. usual.Union(Open(entry => entry.IsLearnedByDefault))];
    }

    private static CodedFeature Code(
        Table table, Column column, bool isGroup, RowSelection rows, ModelDescription description, Action<string> warn)
    {
        bool isCategorical = isGroup || column.TruthValues() is not null
            || description.Categorical.Select(table.Get).Contains(column);
        var feature = CodedFeature.Learn(column, rows, description, isCategorical, warn, keepsRareLevels: true);
        return isGroup
            ? feature with { Code = feature.Code with { IsGroup = true, Means = [0], Centers = [0], Spread = 1 } }
            : feature;
    }

    private static void Check(ModelFrame frame, TrainingData data, Action<string> warn)
    {
        if (data.Target.Code is { Form: TargetForm.Multinomial, Levels: { } classes })
        {
            throw new WickException($"A regression has one linear predictor, but {frame.Roles.Target} has "
                + $"{classes.Count} classes. If they are ordered, give `Factor = ordinal` or list them with "
                + "`Levels`. If not, a Gaussian process can take them, with a linear kernel if you like.");
        }

        foreach (var (column, code) in frame.Roles.Features.Zip(data.Coding.Features).Take(frame.FirstGroup))
        {
            if (code.Levels is [var only])
            {
                warn($"{column.Origin.Name}: {column} is always {Prose.Quoted(only)}, so it explains nothing.");
            }
        }
    }

    /// <summary>
    /// The sd of each random effect, if it is given. The columns of a group may be named in any order.
    /// </summary>
    private static DesignCode WithSds(DesignCode design, IReadOnlyDictionary<string, double>? given)
    {
        static string Sorted(string part) => string.Join(':', part.Split(':', StringSplitOptions.TrimEntries).Order());
        static string Key(string name) => string.Join('|', name.Split('|').Select(Sorted));
        string[] names = [.. design.Terms.OfType<GroupCode>().SelectMany(group => group.Names)];
        string[] keys = Array.ConvertAll(names, Key);
        double?[] sds = new double?[names.Length];
        foreach (var (name, sd) in given ?? new Dictionary<string, double>())
        {
            int g = Array.IndexOf(keys, Key(name));
            string? fault = g < 0
                    ? $"`GroupSd` names {Prose.Quoted(name)}, but the formula has "
                        + (names.Length == 0 ? "no random effect." : $"only {Prose.List(names, most: 12)}.")
                        + Spelling.Suggest(name, names)
                : !(sd >= 0 && double.IsFinite(sd * sd))
                    ? $"`GroupSd[{name}] = {Prose.Number(sd)}`: an sd is finite, and 0 or more."
                : sds[g] is not null ? $"`GroupSd` gives {names[g]} twice."
                : null;
            sds[fault is null ? g : throw new WickException(fault)] = sd;
        }

        TermCode WithOwn(TermCode term) => term is GroupCode group
            ? group with { Sds = Array.ConvertAll(group.Names, name => sds[Array.IndexOf(names, name)]) }
            : term;
        return design with { Terms = [.. design.Terms.Select(WithOwn)] };
    }
}
