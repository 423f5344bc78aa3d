using Wick.Numeric.Dense;

namespace Wick.Numeric.Processes;

/// <summary>
/// The matrix K of a kernel on some inputs, which is worked on in parallel panels of its lower triangle.
/// </summary>
internal sealed class KernelMatrix(Kernel kernel, Block<double> inputs)
{
    private const int PanelWidth = 32;

    /// <summary>A custom kernel's two orders of arguments may differ by this much of the variances.</summary>
    private const double Asymmetry = 1e-9;

    /// <summary>Writes column j of a lower triangle, from its diagonal down.</summary>
    public delegate void LowerColumn(int j, Span<double> column);

    private int Size => inputs.Rows;

    public void Column(int j, Block<double> column) =>
        kernel.Fill(inputs, inputs.Slice(j, 0, 1, inputs.Columns), column);

    public Block<double> Full(CancellationToken cancellationToken)
    {
        Hardware.RequireMemory(Size);
        var matrix = Block<double>.Create(Size, Size);
        ForPanels(
            (first, rows, columns) => kernel.Fill(rows, columns, matrix.Slice(first, first, rows.Rows, columns.Rows)),
            cancellationToken);
        if (!kernel.IsTrusted)
        {
            RequireSymmetric(matrix);
        }

        Product.Mirror(matrix);
        return matrix;
    }

    /// <summary>Σ weightᵢⱼ ∂Kᵢⱼ / ∂ log h over the lower triangle, for each hyperparameter h.</summary>
    public double[] Contract(LowerColumn weightsOf, CancellationToken cancellationToken)
    {
        var parts = new double[(Size + PanelWidth - 1) / PanelWidth][];
        ForPanels((first, rows, columns) =>
        {
            var weights = Block<double>.Create(rows.Rows, columns.Rows);
            for (int k = 0; k < columns.Rows; k++)
            {
                weightsOf(first + k, weights.Column(k)[k..]);
            }

            parts[first / PanelWidth] = new double[kernel.Hyperparameters.Count];
            kernel.AddGradient(rows, columns, weights, parts[first / PanelWidth]);
        }, cancellationToken);
        return [.. kernel.Hyperparameters.Select((_, h) => parts.Sum(part => part[h]))];
    }

    /// <summary>
    /// Checks that a custom kernel's values are finite, and symmetric where both orders were evaluated.
    /// </summary>
    private static void RequireSymmetric(Block<double> matrix)
    {
        for (int j = 0; j < matrix.Columns; j++)
        {
            for (int i = j; i < matrix.Rows; i++)
            {
                double value = matrix[i, j], mirror = i / PanelWidth == j / PanelWidth ? matrix[j, i] : value;
                if (!(Math.Abs(value - mirror) <= Asymmetry * Math.Abs(matrix[i, i] + matrix[j, j])))
                {
                    throw new WickException("The kernel must be finite and symmetric, but gives "
                        + FormattableString.Invariant($"{value} and {mirror} for inputs {i} and {j}."));
                }
            }
        }
    }

    /// <summary>Visits each panel, given by its first index and its points down and across.</summary>
    private void ForPanels(Action<int, Block<double>, Block<double>> visit, CancellationToken cancellationToken) =>
        Workers.ForRanges(Size, PanelWidth, (100.0 + inputs.Columns) * Size * Size, (from, to) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            Block<double> below = inputs.Slice(from, 0, Size - from, inputs.Columns);
            visit(from, below, below.Slice(0, 0, to - from, inputs.Columns));
        });
}
