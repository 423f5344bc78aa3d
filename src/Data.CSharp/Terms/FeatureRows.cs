using Wick.Data.Columns;

namespace Wick.Data.Terms;

/// <summary>The coded features of some rows.</summary>
/// <param name="Features">The features.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Place">Names a feature's cell in a row, for messages.</param>
internal sealed record FeatureRows(CodedFeature[] Features, int Count, Func<int, int, string> Place)
{
    /// <summary>Is told what had to be decided about the rows.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Some rows of a table. A warning names the table, and is given once.</summary>
    public static FeatureRows Of(CodedFeature[] features, ColumnRoles roles, RowSelection rows, Action<string> warn)
    {
        HashSet<string> said = [];
        return new(
            features, rows.Rows.Length,
            (feature, i) => $"{roles.Table.Name}, {roles.Table.Place(rows.Rows[i])}, {roles.Features[feature]}")
        {
            Warn = warning =>
            {
                if (said.Add(warning))
                {
                    warn($"{roles.Table.Name}: {warning}");
                }
            },
        };
    }
}
