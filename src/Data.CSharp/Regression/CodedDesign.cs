using Wick.Data.Assembly;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Regression;

/// <summary>A design's code with the levels that its training rows gave each group. It is safe to share.</summary>
internal sealed class CodedDesign
{
    private readonly CodedFeature[] training;
    private readonly GroupLevels[] groups;

    public CodedDesign(DesignCode code, CodedFeature[] training)
    {
        (Code, this.training) = (code, training);
        Dictionary<string, GroupLevels> found = [];
        groups = [.. code.Effects.Select(effect => string.Join(':', effect.Group) is var key
            && found.TryGetValue(key, out GroupLevels? known) ? known : found[key] = new(effect.Group, training))];
    }

    public DesignCode Code { get; }

    /// <summary>The names of a random effect's levels.</summary>
    public string[] LevelsOf(int effect) => groups[effect].Names;

    /// <summary>The training rows, with the sd of each random effect, or null to learn it.</summary>
    public RegressionRows TrainingRows(int count, IReadOnlyList<double?> sds, Func<int, int, string> place) =>
        Rows(training, count, place, g => Effect(g, groups[g].OfTraining, training) with { Sd = sds[g] });

    /// <summary>Further rows. A function names a feature's cell in a row, for messages.</summary>
    public RegressionRows NewRows(CodedFeature[] features, int count, Func<int, int, string> place) =>
        Rows(features, count, place, g => Effect(g, groups[g].Find(features), features));

    private static double[] ValuesOf(ColumnCode column, CodedFeature[] features, int count)
    {
        double[] product = [.. Enumerable.Repeat(1.0, count)];
        foreach (var (feature, level) in column.Parts)
        {
            var (code, values) = features[feature];

            // A missing level is each level by its share. Of two, only the second's is held.
            double share = level is not { } k ? 0
                : code.Width == code.Levels.Count ? code.Means[k]
                : k == 1 ? code.Means[0] : 1 - code.Means[0];
            for (int i = 0; i < count; i++)
            {
                product[i] *= level is null ? code.Input(values[i], 0)
                    : double.IsNaN(values[i]) ? share
                    : values[i] == level ? 1 : 0;
            }
        }

        return product;
    }

    private RandomEffect Effect(int g, int[] levels, CodedFeature[] features) =>
        new(Code.Effects[g].Name, levels, groups[g].Names.Length)
        {
            Slopes =
                Code.Effects[g].Column is { Parts.Count: > 0 } slope ? ValuesOf(slope, features, levels.Length) : null,
        };

    private RegressionRows Rows(
        CodedFeature[] features, int count, Func<int, int, string> place, Func<int, RandomEffect> effect)
    {
        InputLimits.CheckCells((double)count * Code.Columns.Count, "With a column for each coefficient, the table");
        double[,] columns = new double[count, Code.Columns.Count];
        foreach (var (j, column) in Code.Columns.Index())
        {
            foreach (var (i, value) in ValuesOf(column, features, count).Index())
            {
                columns[i, j] = double.IsFinite(value) ? value : throw new WickException(
                    $"{place(column.Parts[0].Feature, i)}: {column.Name} is beyond the range of double precision.");
            }
        }

        double[] offset = new double[count];
        foreach (var (feature, isLog) in Code.Offsets)
        {
            double[] values = features[feature].Values;
            for (int i = 0; i < count; i++)
            {
                double value = !double.IsNaN(values[i]) ? values[i] : throw new WickException(
                    $"{place(feature, i)}: an offset is missing, and cannot be imputed. Give `Missing = drop`.");
                offset[i] += !isLog ? value : value > 0 ? Math.Log(value) : throw new WickException(
                    $"{place(feature, i)}: the offset takes the log of {Prose.Number(value)}, which must be above 0.");
            }
        }

        return new RegressionRows(columns)
        {
            Names = [.. Code.Columns.Select(column => column.Name)],
            RandomEffects = [.. Enumerable.Range(0, groups.Length).Select(effect)],
            Offset = offset,
        };
    }
}
