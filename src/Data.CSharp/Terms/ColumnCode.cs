using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Dense;

namespace Wick.Data.Terms;

/// <summary>A feature's value, or else the indicator of one of its levels.</summary>
/// <param name="Feature">Its place among the features.</param>
/// <param name="Level">The level's place; null for a number.</param>
internal sealed record ColumnPart(int Feature, int? Level = null);

/// <summary>A column of a design: the product of its parts, which is 1 if there are none.</summary>
internal sealed record ColumnCode(string Name, IReadOnlyList<ColumnPart> Parts)
{
    /// <summary>Some columns side by side.</summary>
    public static Block<double> Evaluate(IReadOnlyList<ColumnCode> columns, FeatureRows rows)
    {
        InputLimits.CheckCells((double)rows.Count * columns.Count, "With a column for each coefficient, the table");
        var block = Block<double>.Create(rows.Count, columns.Count);
        foreach (var (j, column) in columns.Index())
        {
            column.Write(rows, block.Column(j));
        }

        return block;
    }

    /// <summary>Whether these are all whole columns of the features.</summary>
    public static bool Suit(IReadOnlyList<ColumnCode?> columns, CodedFeature[] features) => columns.All(column =>
        column is { Name: not null, Parts: { } parts } && parts.All(part =>
            part is not null && features.ElementAtOrDefault(part.Feature)?.Code is { IsGroup: false } code
            && (part.Level is { } level
                ? level >= 0 && level < code.Levels.Count && code.Levels.Count <= Math.Max(code.Width, 2)
                : code.Kind != ColumnKind.Levels)));

    private void Write(FeatureRows rows, Span<double> product)
    {
        product.Fill(1);
        foreach (var (feature, level) in Parts)
        {
            var (code, values) = rows.Features[feature];

            // A missing level is each level by its share. Of two, only the second's is held.
            double share = level is not { } k ? 0
                : code.Width == code.Levels.Count ? code.Means[k]
                : k == 1 ? code.Means[0] : 1 - code.Means[0];
            for (int i = 0; i < product.Length; i++)
            {
                product[i] *= level is null ? code.Input(values[i], 0)
                    : double.IsNaN(values[i]) ? share
                    : values[i] == level ? 1 : 0;
                if (!double.IsFinite(product[i]))
                {
                    throw new WickException(
                        $"{rows.Place(Parts[0].Feature, i)}: {Name} is beyond the range of double precision.");
                }
            }
        }
    }
}
