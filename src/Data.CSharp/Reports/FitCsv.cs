using Wick.Data.Fitting;
using Wick.Data.Text;

namespace Wick.Data.Reports;

/// <summary>A fit's effects as a table.</summary>
internal static class FitCsv
{
    /// <summary>A line for each level of each random effect, or without any, for each coefficient.</summary>
    public static string OfEffects(Fit fit)
    {
        IReadOnlyList<GroupEffects> groups = fit.Groups;
        Coefficient[] rows =
            groups.Count == 0 ? [.. fit.Coefficients] : [.. groups.SelectMany(group => group.Levels)];
        var csv = new CsvOutput();
        if (groups.Count > 0)
        {
            csv.Text("group", groups.SelectMany(group => group.Levels.Select(_ => group.Name)));
        }

        return csv.Text(groups.Count > 0 ? "level" : "coefficient", rows.Select(row => row.Name))
            .Numbers("mean", rows.Select(row => row.Mean))
            .Numbers("sd", rows.Select(row => row.Sd))
            .Numbers("lower", rows.Select(row => row.Lower))
            .Numbers("upper", rows.Select(row => row.Upper))
            .ToString();
    }
}
