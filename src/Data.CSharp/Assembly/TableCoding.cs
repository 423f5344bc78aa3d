using Wick.Data.Json;
using Wick.Data.Tables;

namespace Wick.Data.Assembly;

/// <summary>
/// All that was learned about a table's columns. With the description, it turns new data into a model's inputs and
/// factors. It is plain data that holds no rows, and <see cref="RecordJson"/> saves it.
/// </summary>
internal sealed record TableCoding(TableSchema Schema, IReadOnlyList<FeatureCode> Features, TargetCode Target);

/// <summary>How the target's cells become the factor's y.</summary>
/// <param name="Classes">The two classes; null unless the factor classifies.</param>
/// <param name="NegativeLabel">The y of the negative class. That of the positive one is 1.</param>
/// <param name="IsNoise">Whether the factor depends on y − x alone, so that x is on the scale of the target.</param>
internal sealed record TargetCode(ClassLabels? Classes = null, double NegativeLabel = -1, bool IsNoise = false)
{
    /// <summary>The y of each of these rows, none of which is missing.</summary>
    public double[] Read(Column target, int[] rows, Action<string> warn)
    {
        if (Classes is not null)
        {
            return Array.ConvertAll(Classes.ArePositive(target, rows), isPositive => isPositive ? 1 : NegativeLabel);
        }

        double[] all = target.Numbers(warn, Allow.Missing);
        return Array.ConvertAll(rows, row => all[row]);
    }
}
