namespace Wick.Data.Tables;

/// <summary>A matrix with a name, which may be null, for each row and each column.</summary>
internal sealed record NamedMatrix(double[,] Values, string?[] RowNames, string?[] ColumnNames)
{
    public NamedMatrix(double[,] values)
        : this(values, new string?[values.GetLength(0)], new string?[values.GetLength(1)])
    {
    }
}
