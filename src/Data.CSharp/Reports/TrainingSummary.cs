using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Reports;

/// <summary>The lines of a report that say what a model made of its table.</summary>
internal static class TrainingSummary
{
    private const int FeaturesListed = 8;
    private const int LevelsListed = 10;

    public static TextTable Of(Model model, TargetModel learned)
    {
        var (data, roles, isStandardized) = (model.Data, model.Roles, model.Description.Standardize);
        FeatureCode[] codes = [.. data.Coding.Features.Where(code => !code.IsGroup)];
        string size = $"{Prose.Count(data.Count, "point")}, {Prose.Count(codes.Length, "feature")}";
        string[] constant = [.. codes.Where(code => code.IsConstant).Select(NameOf)];
        string idle = constant.Length == 0 || data.Count == 1 ? "" : $" ({Prose.List(constant)} constant)";
        TextTable table = new TextTable().Row("data", size + (isStandardized ? ", standardized" : "") + idle);
        AddLevels(table, codes);
        foreach (CodedFeature feature in data.Features.Where(feature => feature.IsMoment))
        {
            (FeatureCode code, (double first, double last)) = (feature.Code, feature.Range);
            (string kind, string unit) = code.Kind == ColumnKind.Dates ? ("dates", "days") : ("times", "hours");
            table.Row(kind, $"{NameOf(code)}: {code.ShowMoment(first)} to {code.ShowMoment(last)}"
                + (isStandardized ? "" : $", in {unit}"));
        }

        RowSelection selection = data.Selection;
        if (selection.DroppedRows + selection.ImputedCells > 0)
        {
            string dropped = selection.DroppedRows > 0 ? $"{Prose.Count(selection.DroppedRows, "row")} dropped" : "";
            string imputed = selection.ImputedCells > 0 ? $"{Prose.Count(selection.ImputedCells, "cell")} imputed" : "";
            table.Row("missing", $"{dropped}, {imputed}".Trim(',', ' '));
        }

        if (selection.Weights is { } weights)
        {
            table.Row("weights", $"{roles.Weights!.Name}, {Total(weights.Sum())} in all");
        }

        string factor = learned.Describe(roles.Gives)
            + string.Concat(roles.Parameters.Select(entry =>
                $", {(roles.CountsFailures && entry.Key == ColumnRoles.Trials ? "failures" : entry.Key)} "
                + (entry.Value.Heading == entry.Key ? $"from column {entry.Value.Number}" : $"from {entry.Value}")))
            + (learned.Reason is null ? "" : $", chosen because {learned.Reason}");
        return table.Row("target", DescribeTarget(data, roles)).Row("factor", factor);
    }

    /// <summary>Keeps a good verdict from being read as praise of the model.</summary>
    public static void QualifyVerdict(TextTable evidence, InferenceResult result)
    {
        if (result.Verdict == Verdict.Reliable)
        {
            evidence.Row("", "", EvidenceTable.Remark("as an approximation; it does not say that the model fits"));
        }
    }

    /// <summary>Where a point is in its file, and its date if it has one.</summary>
    public static string Place(Table table, RowSelection selection, CodedFeature[] features, int point) =>
        table.Place(selection.Rows[point])
        + (Array.Find(features, feature => feature.IsMoment) is { } moment && !double.IsNaN(moment.Values[point])
            ? $", {moment.Code.ShowMoment(moment.Values[point])}"
            : "");

    private static string NameOf(FeatureCode code) => SafeText.Shortened(code.Name);

    private static string Total(double weight) => NumberText.Exact(Math.Round(weight, 2));

    // Features with the same levels, such as the answers of a survey, share a line.
    private static void AddLevels(TextTable table, FeatureCode[] codes)
    {
        IGrouping<string, string>[] groups = [.. codes
            .Where(code => code.Kind == ColumnKind.Levels)
            .GroupBy(code => Prose.List(code.Levels.Select(Prose.Quoted)), NameOf)];
        foreach (IGrouping<string, string> names in groups.Take(FeaturesListed))
        {
            table.Row(names == groups[0] ? "categorical" : "", $"{Prose.List(names, FeaturesListed)}: {names.Key}");
        }

        if (groups.Length > FeaturesListed)
        {
            table.Row("", Prose.List(groups.Skip(FeaturesListed).SelectMany(names => names), FeaturesListed));
        }
    }

    private static string DescribeTarget(TrainingData data, ColumnRoles roles)
    {
        string Count(Func<double, bool> has) =>
            Total(Enumerable.Range(0, data.Count).Where(i => has(data.Targets![i])).Sum(data.Selection.WeightOf));
        if (data.Target.Code is { Levels: { } levels, Form: var form })
        {
            IEnumerable<string> counted = levels.Select((level, k) => $"{Prose.Quoted(level)} ({Count(y => y == k)})");
            return $"{roles.Target!.Name}: " + (form == TargetForm.Ordinal && levels.Count <= LevelsListed
                ? string.Join(" < ", counted)
                : Prose.List(counted, LevelsListed));
        }

        return data.Classes is not { } classes
            ? roles.Target?.Name ?? "none"
            : $"{roles.Target!.Name}: {Prose.Quoted(classes.PositiveName)} is positive ({Count(y => y == 1)}), "
                + $"{Prose.Quoted(classes.NegativeName)} is negative ({Count(y => y != 1)})";
    }
}
