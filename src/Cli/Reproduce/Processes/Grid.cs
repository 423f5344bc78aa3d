namespace Wick.Cli.Reproduce.Processes;

/// <summary>Values on grids.</summary>
internal static class Grid
{
    public static double[] Even(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(k => from + (to - from) * k / Math.Max(count - 1, 1))];

    public static double[,] Of(int rows, int columns, Func<int, int, double> entry)
    {
        var values = new double[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                values[i, j] = entry(i, j);
            }
        }

        return values;
    }

    /// <summary>The inputs of a process with one feature.</summary>
    public static double[,] Column(double[] values) => Of(values.Length, 1, (i, _) => values[i]);
}
