using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// P⁻¹ a for a vector a that touches few blocks, in a time that does not grow with their number: a block's part of the
/// solution is found when it is first read. It belongs to one thread.
/// </summary>
internal sealed class SparseSolve(ArrowFactor factor)
{
    private readonly BlockPattern pattern = factor.Pattern;
    private readonly List<int> blocks = [];
    private readonly double[] solution = new double[factor.Design.Width];

    // The last vector that each block was added to, and solved for.
    private readonly int[] addedTo = new int[factor.Pattern.Count];
    private readonly int[] solvedFor = new int[factor.Pattern.Count];
    private int vector = 1;

    /// <summary>−V E for one block, which all its rows need.</summary>
    private readonly List<double[]> pulls = [];
    private int pulledBlock = -1;

    /// <summary>a, whose shared part becomes r = a_shared − Σ E a_block on <see cref="Eliminate"/>.</summary>
    public double[] Given { get; } = new double[factor.Design.Width];

    public Span<double> Reduced => Given.AsSpan(0, pattern.Shared);

    /// <summary>V r, the shared part of the solution.</summary>
    public Span<double> SharedSolution => solution.AsSpan(0, pattern.Shared);

    /// <summary>a ← 0.</summary>
    public void Clear()
    {
        Reduced.Clear();
        foreach (int block in blocks)
        {
            Given.AsSpan(pattern.First[block], pattern.SizeOf(block)).Clear();
        }

        blocks.Clear();
        vector++;
    }

    /// <summary>a ← a + scale × row.</summary>
    public void Add(SparseRows rows, int row, double scale)
    {
        rows.AddTo(Given, row, scale);
        ReadOnlySpan<int> columns = rows.Columns[row];
        for (int k = columns.Length - 1; k >= 0 && columns[k] >= pattern.Shared; k--)
        {
            int block = pattern.BlockOfColumn[columns[k]];
            if (addedTo[block] != vector)
            {
                addedTo[block] = vector;
                blocks.Add(block);
            }
        }
    }

    public void Eliminate()
    {
        foreach (int block in blocks)
        {
            factor.Eliminate(block, Given);
        }
    }

    /// <summary>Solves for one row. It is quickest if the last row was in the same block.</summary>
    public void Solve(SparseRows rows, int row)
    {
        Clear();
        Add(rows, row, 1);
        SharedSolution.Clear();
        ReadOnlySpan<int> columns = rows.Columns[row];
        for (int k = 0; k < columns.Length; k++)
        {
            int block = pattern.BlockOfColumn[columns[k]];
            Vectors.AddScaled(
                SharedSolution, rows.ValuesOf(row)[k],
                columns[k] < pattern.Shared
                    ? factor.SharedCovariance.Column(columns[k])
                    : Pull(block, columns[k] - pattern.First[block]));
        }
    }

    /// <summary>row · P⁻¹ a.</summary>
    public double Dot(SparseRows rows, int row)
    {
        ReadOnlySpan<int> columns = rows.Columns[row];
        for (int k = columns.Length - 1; k >= 0 && columns[k] >= pattern.Shared; k--)
        {
            int block = pattern.BlockOfColumn[columns[k]];
            if (solvedFor[block] != vector)
            {
                solvedFor[block] = vector;
                factor.Substitute(block, Given, solution);
            }
        }

        return rows.Dot(row, solution);
    }

    private double[] Pull(int block, int weight)
    {
        for (int a = 0; a < pattern.SizeOf(block) && pulledBlock != block; a++)
        {
            if (a == pulls.Count)
            {
                pulls.Add(new double[pattern.Shared]);
            }

            Array.Clear(pulls[a]);
            for (int k = 0; k < pattern.Touched.Length(block); k++)
            {
                Vectors.AddScaled(
                    pulls[a], -factor.Ties(block, a)[k], factor.SharedCovariance.Column(pattern.Touched[block][k]));
            }
        }

        pulledBlock = block;
        return pulls[weight];
    }
}
