using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Columns;

/// <summary>A feature's code, and its values in the rows that are in use.</summary>
internal sealed record CodedFeature(FeatureCode Code, double[] Values)
{
    /// <summary>Whether it is a date or a time.</summary>
    public bool IsMoment => Code.Kind is ColumnKind.Dates or ColumnKind.Times;

    /// <summary>The smallest and the largest value that is not missing.</summary>
    public (double Least, double Most) Range => (Values.Where(double.IsFinite).Min(), Values.Max());

    /// <summary>Learns the code of a column of training data.</summary>
    public static CodedFeature Learn(
        Column column, RowSelection rows, ModelDescription description, bool isCategorical, Action<string> warn,
        bool keepsRareLevels = false)
    {
        if (Array.TrueForAll(rows.Rows, column.IsMissing))
        {
            throw new WickException(
                $"{column.Origin.Name}: {column} has no values to impute from. Add `Ignore = {column.Number}`.");
        }

        double[]? truths = isCategorical ? null : column.TruthValues();
        if (truths is null && (isCategorical || column.Kind == ColumnKind.Levels))
        {
            return LevelCoding.Learn(column, rows, description.Standardize, isCategorical, keepsRareLevels, warn);
        }

        ColumnKind kind = truths is null ? column.Kind : ColumnKind.Numbers;
        string advice = $" Correct it, or add `Categorical = {column.Number}` if the cells are levels, "
            + $"or `Ignore = {column.Number}` to leave the column out.";
        (double[] all, DateOrder? order) = Read(column, kind, description.DateOrder, null, warn, advice);
        if (kind == ColumnKind.Numbers && all.Length > 2 && Array.TrueForAll(all, IsPackedDate))
        {
            warn($"{column.Origin.Name}: {column} is used as numbers. If they are dates, write them as 2024-03-01.");
        }

        double[] values = rows.Take(all);
        return new CodedFeature(
            Scale(column, kind, values, rows, description.Standardize) with { DateOrder = order }, values);
    }

    /// <summary>Reads a column of new data in the way that was learned.</summary>
    public static CodedFeature Apply(
        FeatureCode code, Column column, RowSelection rows, ModelDescription description, Action<string> warn) => new(
        code,
        code.Kind == ColumnKind.Levels
            ? LevelCoding.Read(
                code, column, rows, description.ImputesNewLevels ? MissingCells.Impute : description.Missing, warn)
            : rows.Take(Read(column, code.Kind, description.DateOrder, code.DateOrder, warn, advice: "").Values));

    /// <summary>The inputs of these features side by side, with a row for each point.</summary>
    public static double[,] Inputs(IReadOnlyList<CodedFeature> features)
    {
        (int rows, int width) = (features[0].Values.Length, features.Sum(feature => feature.Code.Width));
        InputLimits.CheckCells((double)rows * width, "With an input for each level, the table");
        double[,] inputs = new double[rows, width];
        int place = 0;
        foreach ((FeatureCode code, double[] values) in features)
        {
            for (int index = 0; index < code.Width; index++, place++)
            {
                for (int i = 0; i < rows; i++)
                {
                    inputs[i, place] = code.Input(values[i], index);
                }
            }
        }

        return inputs;
    }

    private static (double[] Values, DateOrder? Order) Read(
        Column column, ColumnKind kind, DateOrder? given, DateOrder? expected, Action<string> warn, string advice) =>
        kind switch
        {
            ColumnKind.Dates => column.Dates(given, expected, warn, advice),
            ColumnKind.Times => (column.Hours(advice), null),
            _ => (column.TruthValues() ?? column.Numbers(warn, Allow.Missing, advice), null),
        };

    // As in 20240301.
    private static bool IsPackedDate(double value) => value is > 19000000 and < 21000000 && double.IsInteger(value)
        && (int)value / 100 % 100 is >= 1 and <= 12 && (int)value % 100 is >= 1 and <= 31;

    private static FeatureCode Scale(
        Column column, ColumnKind kind, double[] values, RowSelection rows, bool standardize)
    {
        int[] known = [.. Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(values[i]))];
        double total = known.Sum(rows.WeightOf), mean = known.Sum(i => rows.WeightOf(i) * (values[i] / total));
        (double least, double most) = (known.Min(i => values[i]), known.Max(i => values[i]));

        // Dividing by the largest deviation keeps the squares in range.
        double largest = Math.Max(most - mean, mean - least);
        double Deviation() =>
            largest * Math.Sqrt(known.Sum(i => rows.WeightOf(i) * Math.Pow((values[i] - mean) / largest, 2)) / total);
        return new FeatureCode
        {
            Name = column.Heading ?? column.Name,
            Kind = kind,
            Means = [mean],
            Centers = [standardize ? mean : kind == ColumnKind.Dates ? least : 0],

            // Nothing was learned about a constant feature, so an infinite spread maps it to 0 in new data as well.
            Spread = !standardize ? 1 : least == most ? double.PositiveInfinity : Deviation(),
            IsConstant = least == most,
        };
    }
}
