namespace Wick.Numeric.Dense;

/// <summary>Independent standard normal draws.</summary>
internal static class Normals
{
    public static double Next(Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static void Fill(double[] values, Random random) =>
        MathNet.Numerics.Distributions.Normal.Samples(random, values, 0, 1);

    /// <summary>Draws from N(0, F Fᵀ), with a column for each.</summary>
    public static Block<double> Times(Block<double> root, int count, Random random)
    {
        Block<double> normals = Block<double>.Create(root.Columns, count);
        Block<double> draws = Block<double>.Create(root.Rows, count);
        Fill(normals.Data, random);
        Product.Multiply(draws, root, normals);
        return draws;
    }
}
