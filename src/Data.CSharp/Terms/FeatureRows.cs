using Wick.Data.Columns;
using Wick.Data.Tables;

namespace Wick.Data.Terms;

/// <summary>The coded features of some rows.</summary>
/// <param name="Features">The features.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Place">Names a feature's cell in a row, for messages.</param>
internal sealed record FeatureRows(CodedFeature[] Features, int Count, Func<int, int, string> Place)
{
    /// <summary>Is told what had to be decided about the rows.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Whether the random effects are 0 in these rows.</summary>
    public bool IsPopulation { get; init; }

    /// <summary>The label of a feature's cell in a row, which a new level's place does not tell.</summary>
    public Func<int, int, string?> Label { get; init; } = (_, _) => null;

    /// <summary>Some rows of a table. A warning names the table, and is given once.</summary>
    public static FeatureRows Of(CodedFeature[] features, ColumnRoles roles, RowSelection rows, Action<string> warn)
    {
        HashSet<string> said = [];
        Lazy<Levels>[] labels = [.. roles.Features.Select(column => new Lazy<Levels>(() => Levels.Of(column, true)))];
        return new(
            features, rows.Rows.Length,
            (feature, i) => $"{roles.Table.Name}, {roles.Table.Place(rows.Rows[i])}, {roles.Features[feature]}")
        {
            Label = (feature, i) => labels[feature].Value.Names[labels[feature].Value.Codes[rows.Rows[i]]],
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
