using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Data.Columns;

/// <summary>The model that a target gets where a description names no factor, or names a whole form of model.</summary>
internal static class DefaultFactor
{
    public const string Probit = "probit";
    public const string Gaussian = "gaussian";
    public const string Multinomial = "multinomial";

    /// <summary>Levels with learned cut points, and not the factor of evenly spaced ones.</summary>
    public const string Ordinal = "ordinal";

    public const string Cuts = "cuts";

    /// <summary>One of the models above, by some rows of the target; null if the named factor stands.</summary>
    public static string? For(ModelDescription description, Table table, Column target, int[] rows) =>
        description.Factor switch
        {
            Multinomial => Multinomial,
            null or Ordinal when description.Levels is not null => Ordinal,
            Ordinal when description.Learn.Contains(Cuts)
                || (target.Kind == ColumnKind.Levels && !HasAtMostTwoLabels(target, rows)) => Ordinal,
            not null => null,
            _ when description.Positive is not null || HasAtMostTwoLabels(target, rows) => Probit,
            _ when target.Source.IsOrdinal => Ordinal,
            _ when target.Kind == ColumnKind.Levels || description.Categorical.Select(table.Get).Contains(target) =>
                Multinomial,
            _ => Gaussian,
        };

    // A third value settles it, so a long column of measurements is not read as labels.
    private static bool HasAtMostTwoLabels(Column target, int[] rows) => rows
        .Select(row => target.TryGetNumber(row, out double number)
            ? (number + 0.0, null)
            : (0.0, CompatibilityForm.Of(target[row])))
        .Distinct().Take(3).Count() <= 2;
}
