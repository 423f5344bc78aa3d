using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Tests.Dense;

public class KernelTests
{
    public static TheoryData<int, int> WidthsAndSizes()
    {
        var data = new TheoryData<int, int>();
        foreach (int width in new[] { 128, 256, 512 })
        {
            foreach (int size in new[] { 1, 2, 7, 23, 25, 49, 97, 241, 256 })
            {
                data.Add(width, size);
            }
        }

        return data;
    }

    [Theory]
    [MemberData(nameof(WidthsAndSizes))]
    public void Products_match_MathNet_in_both_precisions(int width, int size)
    {
        Matrix<double> a = Random(size + 5, size + 2), b = Random(size, size + 2), start = Random(size + 5, size);
        Block<double> c = ToBlock(start);
        Product.Multiply(c, ToBlock(a), ToBlock(b).Transposed, -0.5, true, Shape.Full, (VectorWidth)width);
        AssertClose(start - 0.5 * a * b.Transpose(), c, 1e-12);

        static Block<float> Single(Matrix<double> m) =>
            new(m.ToSingle().ToColumnMajorArray(), 0, m.RowCount, m.ColumnCount, 1, m.RowCount);
        Block<float> single = Single(start);
        Product.MultiplyPacked(single, Single(a), Single(b).Transposed, 1f, false, Shape.Full, (VectorWidth)width);
        AssertClose(
            a * b.Transpose(), new([.. single.Data.Select(x => (double)x)], 0, size + 5, size, 1, size + 5), 2e-4);
    }

    [Theory]
    [MemberData(nameof(WidthsAndSizes))]
    public void Triangular_products_ignore_the_other_triangle(int width, int size)
    {
        Matrix<double> a = Random(size, size), b = Random(size, size) + 1, start = Random(size, size) - 1;
        foreach (var (shape, expected) in new[]
        {
            (Shape.LowerA, a.LowerTriangle() * b),
            (Shape.UpperB, a * b.UpperTriangle()),
            (Shape.LowerC | Shape.UpperA | Shape.LowerB,
                (a.UpperTriangle() * b.LowerTriangle()).LowerTriangle() + start.StrictlyUpperTriangle()),
        })
        {
            Block<double> c = ToBlock(start);
            Product.Multiply(c, ToBlock(a), ToBlock(b), 1, false, shape, (VectorWidth)width);
            AssertClose(expected, c, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndSizes))]
    public void Cholesky_solve_and_inverse_match_MathNet(int width, int size)
    {
        Matrix<double> a = PositiveDefinite(size);
        Matrix<double> lower = a.Cholesky().Factor;
        Matrix<double> inverse = lower.Inverse();
        Matrix<double> x = Random(31, size);
        Block<double> block = ToBlock(a), solved = ToBlock(x);

        Assert.Equal(size, Cholesky.FactorLeading(block, size, (VectorWidth)width, default));
        AssertClose(lower + a.StrictlyUpperTriangle(), block, 1e-12);
        Triangular.SolveRows(solved, block, (VectorWidth)width);
        AssertClose(x * inverse.Transpose(), solved, 1e-12);
        Triangular.Invert(block, (VectorWidth)width);
        AssertClose(inverse + a.StrictlyUpperTriangle(), block, 1e-12);
    }

    [Fact]
    public void A_matrix_of_several_slabs_times_its_inverse_is_the_identity()
    {
        const int Size = 2503;
        var a = Matrix<double>.Build.Dense(Size, Size, (i, j) => Math.Pow(0.9, Math.Abs(i - j)));
        Block<double> factor = ToBlock(a), inverse = Block<double>.Create(Size, Size);
        Assert.True(Cholesky.TryFactor(factor));
        Triangular.Invert(factor);
        Triangular.Gram(factor, inverse);
        Product.Mirror(inverse);

        double[] x = Random(Size, 1).ToColumnMajorArray(), recovered = new double[Size];
        Product.Apply(inverse, (a * Vector<double>.Build.Dense(x)).ToArray(), recovered);
        Assert.Equal(x, recovered, (p, q) => Math.Abs(p - q) < 1e-10);
    }

    [Theory]
    [InlineData(5, 3)]
    [InlineData(300, 170)]
    public void Cholesky_names_the_first_bad_pivot(int size, int bad)
    {
        Matrix<double> a = PositiveDefinite(size);
        a[bad, bad] = 0;
        Assert.Equal(bad, Cholesky.FactorLeading(ToBlock(a), size, VectorWidth.Widest, default));
    }

    [Fact]
    public void Pivoted_Cholesky_finds_the_rank_at_any_scale()
    {
        Matrix<double> root = Random(40, 6).MapIndexed((i, _, x) => x * Math.Pow(10, -i)), k = root * root.Transpose();
        Assert.Null(PivotedCholesky.Factor(ToBlock(k), 5));
        Block<double> factor = PivotedCholesky.Factor(ToBlock(k), 20)!.Value;
        Assert.Equal(6, factor.Columns);
        Assert.Equal(1, Enumerable.Range(0, 6).Sum(j => factor[39, j] * factor[20, j]) / k[39, 20], 1e-10);
    }

    private static Matrix<double> Random(int rows, int columns) =>
        Matrix<double>.Build.Random(
            rows, columns,
            new MathNet.Numerics.Distributions.ContinuousUniform(-1, 1, new Random(1000 * rows + columns)));

    private static Matrix<double> PositiveDefinite(int size)
    {
        Matrix<double> root = Random(size, size);
        return root * root.Transpose() + Matrix<double>.Build.DenseIdentity(size);
    }

    private static Block<double> ToBlock(Matrix<double> m) =>
        new Block<double>(m.ToColumnMajorArray(), 0, m.RowCount, m.ColumnCount, 1, m.RowCount).Clone();

    private static void AssertClose(Matrix<double> expected, Block<double> actual, double tolerance)
    {
        double worst =
            expected.EnumerateIndexed().Max(
                e => Math.Abs(e.Item3 - actual[e.Item1, e.Item2]) is var d && d >= 0 ? d : 1);
        Assert.InRange(worst, 0, tolerance);
    }
}
