using Wick.Data.Tables;

namespace Wick.Data.Assembly;

/// <summary>Maps features to the kernel's inputs: unchanged, or with the training data's mean 0 and variance 1.</summary>
internal sealed class FeatureScaling
{
    private readonly double[] centers;
    private readonly double[] spreads;

    public FeatureScaling(double[][] columns, bool standardize)
    {
        IsConstant = Array.ConvertAll(columns, values => values.Min() == values.Max());
        centers = Array.ConvertAll(columns, values => standardize ? values.Sum(value => value / values.Length) : 0);

        // Nothing was learned about a constant feature, so an infinite spread maps it to 0 in new data as well.
        spreads = [.. columns.Select((values, j) =>
            !standardize ? 1 : IsConstant[j] ? double.PositiveInfinity : Spread(values, centers[j]))];
    }

    public bool[] IsConstant { get; }

    public static double[][] Read(Column[] features) =>
        Array.ConvertAll(features, column => column.TruthValues() ?? column.Numbers(advice: Advice(column)));

    /// <summary>The inputs, with a row for each point.</summary>
    public double[,] Apply(double[][] columns)
    {
        double[,] inputs = new double[columns[0].Length, columns.Length];
        for (int j = 0; j < columns.Length; j++)
        {
            for (int i = 0; i < columns[j].Length; i++)
            {
                inputs[i, j] = (columns[j][i] - centers[j]) / spreads[j];
            }
        }

        return inputs;
    }

    private static string Advice(Column column) => column.Cells.Any(CellGrid.LooksNumeric)
        ? ""
        : $" Features must be numbers. Add --ignore {column.Number} to leave this column out, "
            + $"or --target {column.Number} if it holds the labels.";

    // Dividing by the largest deviation keeps the squares in range.
    private static double Spread(double[] values, double center)
    {
        double largest = values.Max(value => Math.Abs(value - center));
        return largest * Math.Sqrt(values.Average(value => Math.Pow((value - center) / largest, 2)));
    }
}
