using Wick.Data.Fitting;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Processes;

namespace Wick.Data.Reports;

/// <summary>What a report says of a fit's kernel and mean, and of how they were learned.</summary>
internal static class KernelReport
{
    public static TextTable AddRows(TextTable table, Fit fit)
    {
        var term = (ProcessTerm)fit.Setup.Terms[0];
        table.Row("kernel", Describe(fit) + WhatWasLearned(term.Kernel));
        if (fit.PriorMean is { } mean)
        {
            table.Row("prior mean", $"{Cell.Number(mean, "G5")}{(term.LearnsMean ? " (learned)" : "")}");
        }

        return fit.Latent.Search is { } search && (search.IsCorrected || search.Climbs > 2)
            ? table.Row("learning", Describe(search))
            : table;
    }

    private static string Describe(SearchSummary search) =>
        (search.IsCorrected ? "on the corrected evidence" : "on EP's evidence")
        + (search.Climbs > 1 ? $"; {search.Agreeing} of {search.Climbs} climbs reached this maximum" : "");

    /// <summary>Lists the hyperparameters, if a line cannot hold them or if there is a gradient.</summary>
    public static void AddTable(Report report, Fit fit, IReadOnlyList<double>? gradient)
    {
        IReadOnlyList<Kernel> leaves = fit.Process?.Kernel.Leaves ?? [];
        if (gradient is null && !leaves.Any(leaf => leaf.IsArd))
        {
            return;
        }

        string[] inputs = fit.Data.InputNames();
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
        report.AddRows(
            table, rows.Count,
            i => [rows[i].Name, rows[i].Value, gradient is null ? "" : Cell.Number(gradient[rows[i].Place])], "`Json`");
    }

    private static string Describe(Fit fit)
    {
        if (fit.Process!.Kernel is not { Leaves: [var only], Columns: null })
        {
            return SafeText.Line(fit.Process!.Kernel.ToString(fit.Data.Coding.FeatureOfEachInput(), "G5"));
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
