using Wick.Numeric.Dense;

namespace Wick.Numeric.Models;

/// <summary>A caller's matrix A, with the prior of the weights w that it multiplies.</summary>
internal sealed record Design(Block<double> Matrix, Prior Weights)
{
    /// <summary>Checks a caller's design against the weights' prior.</summary>
    public static Design From(double[,] design, Prior weights)
    {
        Block<double> matrix = Inputs.Matrix(design, nameof(design));
        return matrix.Rows > 0 && matrix.Columns == weights.Size
            ? new Design(matrix, weights)
            : throw new WickException($"design has {matrix.Rows} rows and {matrix.Columns} columns, but needs at least "
                + $"one row, and a column for each of the {weights.Size} variables of the covariance.");
    }

    /// <summary>The Gaussian of A w followed by w itself, as its mean and an F with covariance F Fᵀ.</summary>
    public (Block<double> Root, double[] Mean) WithWeights()
    {
        Block<double> own = Weights.Part.Root(Weights.Size, CancellationToken.None)!.Value;
        var root = Block<double>.Create(Matrix.Rows + Weights.Size, own.Columns);
        Product.Multiply(root.Slice(0, 0, Matrix.Rows, own.Columns), Matrix, own);
        own.CopyTo(root.Slice(Matrix.Rows, 0, Weights.Size, own.Columns));
        var mean = new double[Matrix.Rows];
        Product.Apply(Matrix, Weights.Mean, mean);
        return (root, [.. mean, .. Weights.Mean]);
    }
}
