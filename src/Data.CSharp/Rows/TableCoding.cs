using Wick.Data.Columns;
using Wick.Data.Json;
using Wick.Data.Targets;

namespace Wick.Data.Rows;

/// <summary>
/// All that was learned about a table's columns. With the description, it turns new data into a model's inputs and
/// factors. It is plain data that holds no rows, and <see cref="RecordJson"/> saves it.
/// </summary>
internal sealed record TableCoding(TableSchema Schema, IReadOnlyList<FeatureCode> Features, TargetCode Target)
{
    /// <summary>The feature that each input belongs to, which is what a kernel expression calls it.</summary>
    public string[] FeatureOfEachInput() => [.. Features.SelectMany(code => Enumerable.Repeat(code.Name, code.Width))];
}
