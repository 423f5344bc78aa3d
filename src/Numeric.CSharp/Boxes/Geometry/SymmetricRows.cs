namespace Wick.Numeric.Boxes.Geometry;

/// <summary>Symmetric matrices in the form in which results hold them.</summary>
internal static class SymmetricRows
{
    /// <summary>The rows of the matrix whose entry for i ≥ j is given.</summary>
    public static IReadOnlyList<IReadOnlyList<double>> Of(int size, Func<int, int, double> entry)
    {
        var rows = new IReadOnlyList<double>[size];
        for (int i = 0; i < size; i++)
        {
            var row = new double[size];
            for (int j = 0; j < size; j++)
            {
                row[j] = entry(Math.Max(i, j), Math.Min(i, j));
            }

            rows[i] = row.AsReadOnly();
        }

        return rows.AsReadOnly();
    }
}
