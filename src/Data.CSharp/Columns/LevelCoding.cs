using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.Data.Columns;

/// <summary>Learns the levels of a categorical feature, and finds them in new data.</summary>
internal static class LevelCoding
{
    // Each level is an input, so memory and the kernel's cost grow with their number. A rare one says little.
    private const int MostLevels = 100;

    // In fewer rows, many different levels are no surprise.
    private const int FewRows = 10;

    public static CodedFeature Learn(
        Column column, RowSelection rows, bool standardize, bool isAskedFor, bool keepsRare, Action<string> warn)
    {
        var all = Levels.Of(column, mayBeCodes: true);
        int[] codes = rows.Take(all.Codes);
        double[] weights = new double[all.Names.Count];
        foreach ((int i, int code) in codes.Index().Where(entry => entry.Item >= 0))
        {
            weights[code] += rows.WeightOf(i);
        }

        var codeOf = all.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        int[] present =
            [.. Levels.Sorted(all.Names, column).Select(name => codeOf[name]).Where(code => weights[code] > 0)];
        all.WarnOfSpellings(column, warn);
        if (column.Source.Kind is null && all.Names.Except(Levels.Of(column).Names).FirstOrDefault() is { } spelling)
        {
            warn($"{column.Origin.Name}: {column} spells one number in several ways, such as {Prose.Quoted(spelling)}. "
                + "Each is taken as a level of its own.");
        }

        if (!isAskedFor && column.Source.Kind is null)
        {
            Question(column, all, warn);
        }

        bool hasRest = !keepsRare && present.Length > MostLevels;
        int[] kept = hasRest
            ? [.. present.Intersect(present.OrderByDescending(code => weights[code]).Take(MostLevels - 1))]
            : present;
        string[] levels =
            [.. kept.Select(code => all.Names[code]), .. hasRest ? [FeatureCode.Rest] : Array.Empty<string>()];
        if (hasRest)
        {
            warn($"{column.Origin.Name}: {column} has {present.Length} levels. The {kept.Length} commonest are told "
                + $"apart, and the rest count as one. If it only names the rows, add `Ignore = {column.Number}`.");
        }

        var places = kept.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int PlaceOf(int code) => places.GetValueOrDefault(code, kept.Length);
        double total = weights.Sum();
        double[] shares = new double[levels.Length];
        Array.ForEach(present, code => shares[PlaceOf(code)] += weights[code] / total);
        double[] means = levels.Length > 2 ? shares : [shares[^1]];
        var feature = new FeatureCode
        {
            Name = column.Heading ?? column.Name,
            Kind = ColumnKind.Levels,
            Levels = levels,
            HasRest = hasRest,
            Means = means,
            Centers = standardize ? means : new double[means.Length],
            Spread = !standardize ? (means.Length > 1 ? Math.Sqrt(2) : 1)
                : levels.Length == 1 ? double.PositiveInfinity
                : Math.Sqrt(means.Sum(share => share * (1 - share))),
            IsConstant = levels.Length == 1,
        };
        return new CodedFeature(feature, Array.ConvertAll(codes, code => code < 0 ? double.NaN : PlaceOf(code)));
    }

    public static double[] Read(
        FeatureCode feature, Column column, RowSelection rows, MissingCells missing, Action<string> warn)
    {
        var all = Levels.Of(column, known: feature.Levels);
        var known = feature.Levels.Index().DistinctBy(entry => entry.Item)
            .ToDictionary(entry => entry.Item, entry => (double)entry.Index);
        double unknown = feature.IsGroup ? -1 : feature.HasRest ? feature.Levels.Count - 1 : double.NaN;
        double PlaceOf(int row) => all.Codes[row] < 0 ? double.NaN
            : known.GetValueOrDefault(column[row], known.GetValueOrDefault(all.Names[all.Codes[row]], unknown));
        int[] novel = Array.FindAll(rows.Rows, row => all.Codes[row] >= 0 && double.IsNaN(PlaceOf(row)));
        if (novel is [var first, ..])
        {
            string problem = $"the level {Prose.Quoted(column[first])} is new: "
                + $"the training data have {Prose.List(feature.Levels.Select(Prose.Quoted))}.";
            warn(missing == MissingCells.Impute
                ? column.Remark(first, $"{problem} Imputed {Prose.Count(novel.Length, "cell")} with a new level.")
                : throw column.Error(
                    first, $"{problem} Correct it, or give `Missing = impute` to treat it as missing."));
        }

        return Array.ConvertAll(rows.Rows, PlaceOf);
    }

    // Any text can pass for levels, so this looks for signs that the author meant something else.
    private static void Question(Column column, Levels all, Action<string> warn)
    {
        IReadOnlyList<string> names = all.Names;
        string subject = $"{column.Origin.Name}: {column}";
        if (2 * names.Count > column.Count && names.Count > 2)
        {
            string[] numeric =
                [.. names.Where(name => name.TrimStart('-', '+', '<', '>', '~', ' ') is [>= '0' and <= '9', ..])];
            if (2 * numeric.Length > names.Count && column.Count > FewRows)
            {
                int row = Array.FindIndex(all.Codes, code => code >= 0 && !CellText.IsAmount(names[code]));
                throw column.Error(row, $"{Prose.Quoted(column[row])} is neither a number nor a date that Wick knows, "
                    + $"and most cells differ. Add `Categorical = {column.Number}` if they are levels, "
                    + $"or `Ignore = {column.Number}` to leave the column out.");
            }

            if (column.Count > FewRows && names.Count <= MostLevels)
            {
                warn($"{subject} has {names.Count} levels in {column.Count} rows, and is used as a feature. "
                    + $"If it only names the rows, add `Ignore = {column.Number}`.");
            }
        }

        if (names.FirstOrDefault(CellText.LooksNumeric) is { } number)
        {
            warn($"{subject} has both words and numbers, such as {Prose.Quoted(number)}. All are taken as levels.");
        }
    }
}
