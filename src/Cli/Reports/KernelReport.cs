using Wick.Data;
using Wick.Data.Assembly;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>What a report says of a fit's kernel and mean, and of how they were learned.</summary>
internal static class KernelReport
{
    public static TextTable AddRows(TextTable table, TableFit fit)
    {
        table.Row("kernel", Describe(fit) + WhatWasLearned(fit.Model.Kernel));
        ProcessSetup setup = fit.Process.Settled;
        if (setup.PriorMean is { } mean)
        {
            table.Row("prior mean", $"{Cell.Number(mean, "G5")}{(setup.Target.LearnsMean ? " (learned)" : "")}");
        }

        return fit.Process.Search is { } search && (setup.LearnsCorrected || search.Climbs > 2)
            ? table.Row("learning", Describe(search))
            : table;
    }

    public static string Describe(SearchSummary search) =>
        (search.IsCorrected ? "on the corrected evidence" : "on EP's evidence")
        + (search.Climbs > 1 ? $"; {search.Agreeing} of {search.Climbs} climbs reached this maximum" : "");

    /// <summary>Lists the hyperparameters, if a line cannot hold them or if there is a gradient.</summary>
    public static void AddTable(Report report, TableFit fit, IReadOnlyList<double>? gradient)
    {
        IReadOnlyList<Kernel> leaves = fit.Kernel.Leaves;
        if (gradient is null && !leaves.Any(leaf => leaf.IsArd))
        {
            return;
        }

        string[] inputs = fit.Model.Data.InputNames();
        List<(string Name, double Value, int Place)> rows = [];
        foreach (var (number, leaf) in leaves.Index())
        {
            string owner = leaves.Count > 1 ? $"{number + 1}. {leaf.Kind}: " : "";
            string NameOf(string name, int k) => name == "lengthscale" && leaf.IsArd
                ? $"{owner}lengthscale of {SafeText.Shortened(inputs[leaf.Columns?[k] ?? k])}"
                : owner + name;

            // The shortest lengthscales mark the features that matter most.
            int first = rows.Count;
            rows.AddRange(leaf.Hyperparameters.Index()
                .OrderBy(entry => entry.Item.Name == "lengthscale" ? entry.Item.Value : -entry.Index)
                .Select(entry => (NameOf(entry.Item.Name, entry.Index), entry.Item.Value!.Value, first + entry.Index)));
        }

        var table = new TextTable(
            "hyperparameter", "value", gradient is null ? "" : "gradient of EP's log evidence in its log");
        Answer.AddRows(
            report, table, rows.Count,
            i => [rows[i].Name, rows[i].Value, gradient is null ? "" : Cell.Number(gradient[rows[i].Place])], "--json");
    }

    private static string Describe(TableFit fit)
    {
        if (fit.Kernel is not { Leaves: [var only], Columns: null })
        {
            return SafeText.Line(fit.Kernel.ToString(fit.Model.Data.Coding.FeatureOfEachInput(), "G5"));
        }

        IEnumerable<string> values = only.Hyperparameters.DistinctBy(entry => entry.Name).Select(entry =>
            entry.Name == "lengthscale" && only.IsArd
                ? "a lengthscale for each feature"
                : $"{entry.Name} {Cell.Number(entry.Value, "G5")}");
        return $"{only.Kind}, {string.Join(", ", values)}";
    }

    private static string WhatWasLearned(Kernel asked)
    {
        string[] free = [.. asked.Hyperparameters.Where(entry => entry.Value is null).Select(entry => entry.Name)];
        return free.Length == 0 ? ""
            : free.Length == asked.Hyperparameters.Count ? " (learned)"
            : asked.Leaves.Count > 1 ? " (learned, where not given)"
            : $" ({Prose.List(free.Distinct())} learned)";
    }
}
