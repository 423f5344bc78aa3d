using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>
/// An order of the columns of A in which Aᵀ T A is an arrow: the shared columns, and then small blocks of which no row
/// touches two. In a mixed model a block is a level of the largest group, with its slopes and the levels nested in it.
/// A dense precision is an arrow without blocks.
/// </summary>
internal sealed class BlockPattern : IFactorPattern
{
    /// <summary>A step through sparse indices takes about as long as this many operations of a product.</summary>
    public const double IndexedOperations = 50;

    /// <summary>Matrices of the factor's size that a corrected solve holds.</summary>
    private const int MatricesHeld = 7;

    /// <summary>A block is factored in full, at a cost that should stay near that of its rows.</summary>
    private const int LargestBlock = 64;

    /// <summary>
    /// A column that is crossed with blocks joins them only up to this size: they would share too much.
    /// </summary>
    private const int LargestCrossed = 3;

    /// <param name="design">A.</param>
    /// <param name="ranks">Columns of a lower rank are put into blocks first, and then those with fewer rows.</param>
    /// <param name="isDense">Whether to make no blocks.</param>
    public BlockPattern(SparseRows design, int[]? ranks = null, bool isDense = false)
    {
        IndexLists rowsOf = design.Columns.Transposed(design.Width);
        int[] all = [.. Enumerable.Range(0, design.Width)];
        int[] sparse = Array.FindAll(all, column => rowsOf.Length(column) < design.Count);
        long Turn(int column) => ((long)(ranks?[column] ?? 0) << 32) + rowsOf.Length(column);
        List<Group> blocks = isDense ? [] : FindBlocks(rowsOf, sparse.OrderBy(Turn), design.Count);
        int[] local = [.. blocks.SelectMany(block => block.Columns)];
        int[] order = [.. all.Except(sparse), .. sparse.Except(local), .. local];
        (Dense, Shared, Places) = (all.Length - sparse.Length, all.Length - local.Length, IndexLists.Inverse(order));
        (First, BlockOfColumn) = (new int[blocks.Count + 2], new int[all.Length]);
        Array.Fill(BlockOfColumn, blocks.Count);
        Array.Fill(First, all.Length);
        for (int b = 0; b < blocks.Count; b++)
        {
            First[b] = Places[blocks[b].Columns[0]];
            BlockOfColumn.AsSpan(First[b], blocks[b].Columns.Count).Fill(b);
        }

        IndexLists columns = design.Columns.Renamed(Places).Lists;
        BlockOfRow = [.. Enumerable.Range(0, design.Count)
            .Select(row => columns[row] is [.., int last] ? BlockOfColumn[last] : blocks.Count)];
        Rows = IndexLists.OfSingles(BlockOfRow).Transposed(Count);
        Touched = IndexLists.OfUnions(Count, Shared, (b, take) =>
        {
            foreach (int row in Rows[b])
            {
                foreach (int column in columns[row][..SharedIn(columns[row])])
                {
                    take(column);
                }
            }
        });
        (Operations, Entries) = (Math.Pow(Shared, 3), Math.Pow(Shared, 2));
        PanelStarts = new int[Count + 1];
        for (int b = 0; b < Count; b++)
        {
            PanelStarts[b + 1] = PanelStarts[b] + SizeOf(b) * HeightOf(b);
            Operations += IndexedOperations * SizeOf(b) * Math.Pow(HeightOf(b) - Dense, 2);
            Entries += (double)SizeOf(b) * HeightOf(b);
        }

        Slots = new int[columns.Entries.Length];
        PanelColumnsBefore = new int[design.Count + 1];
        List<int> panelColumns = [];
        for (int row = 0; row < design.Count; PanelColumnsBefore[++row] = panelColumns.Count)
        {
            for (int k = columns.Starts[row], b = BlockOfRow[row]; k < columns.Starts[row + 1]; k++)
            {
                int column = columns.Entries[k];
                Slots[k] = column < Dense ? column
                    : column < Shared ? Touched[b].BinarySearch(column)
                    : Touched.Length(b) + column - First[b];
                if (column >= Shared)
                {
                    panelColumns.Add(PanelStarts[b] + (column - First[b]) * HeightOf(b));
                }
            }
        }

        PanelColumns = [.. panelColumns];
    }

    public int[] Places { get; }

    public double Operations { get; }

    public double Entries { get; }

    public double NumbersHeld => MatricesHeld * Entries;

    /// <summary>The number of shared columns, which come first.</summary>
    public int Shared { get; }

    /// <summary>The number of shared columns that every row stores, which come first of all.</summary>
    public int Dense { get; }

    /// <summary>The number of blocks. The last has no columns, and holds the rows that touch no other.</summary>
    public int Count => First.Length - 1;

    /// <summary>The first column of each block, and then the number of columns.</summary>
    public int[] First { get; }

    public int[] BlockOfColumn { get; }

    public int[] BlockOfRow { get; }

    /// <summary>The rows of each block.</summary>
    public IndexLists Rows { get; }

    /// <summary>The shared columns that each block's rows touch.</summary>
    public IndexLists Touched { get; }

    /// <summary>The place of each entry of A among the columns that its block touches, and then has.</summary>
    public int[] Slots { get; }

    /// <summary>Where each block's panel starts, which has a column for each weight and a row for each slot.</summary>
    public int[] PanelStarts { get; }

    /// <summary>Where the column starts, for each entry of A that is in a block.</summary>
    public int[] PanelColumns { get; }

    /// <summary>How many of those entries come before each row.</summary>
    public int[] PanelColumnsBefore { get; }

    public IFactorization NewFactorization(SparseRows design, double[]? diagonal) =>
        new ArrowFactor(this, design, diagonal);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SizeOf(int block) => First[block + 1] - First[block];

    /// <summary>The number of columns that a block touches or has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int HeightOf(int block) => Touched.Length(block) + SizeOf(block);

    /// <summary>Σ valuesₖ vector[indicesₖ], for indices that start with the dense columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(ReadOnlySpan<double> values, ReadOnlySpan<int> indices, ReadOnlySpan<double> vector)
    {
        int dense = Math.Min(Dense, indices.Length);
        double sum = Vectors.Dot(values[..dense], vector);
        for (int k = dense; k < indices.Length; k++)
        {
            sum += values[k] * vector[indices[k]];
        }

        return sum;
    }

    /// <summary>vector[indicesₖ] += scale × valuesₖ, for indices that start with the dense columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(Span<double> vector, double scale, ReadOnlySpan<double> values, ReadOnlySpan<int> indices)
    {
        int dense = Math.Min(Dense, indices.Length);
        Vectors.AddScaled(vector, scale, values[..dense]);
        for (int k = dense; k < indices.Length; k++)
        {
            vector[indices[k]] += scale * values[k];
        }
    }

    /// <summary>How many of a row's entries are in shared columns.</summary>
    public int SharedIn(ReadOnlySpan<int> columns)
    {
        int count = columns.Length;
        while (count > 0 && columns[count - 1] >= Shared)
        {
            count--;
        }

        return count;
    }

    /// <summary>
    /// Takes the columns in turn. Each joins the blocks that its rows are in, if the whole stays small.
    /// </summary>
    private static List<Group> FindBlocks(IndexLists rowsOf, IEnumerable<int> candidates, int rowCount)
    {
        var groupOf = new Group?[rowCount];
        List<Group> groups = [];
        HashSet<Group> met = [];
        foreach (int column in candidates)
        {
            met.Clear();
            int free = 0;
            foreach (int row in rowsOf[column])
            {
                if (groupOf[row] is { } group)
                {
                    met.Add(group.Root);
                }
                else
                {
                    free++;
                }
            }

            int rows = free + met.Sum(group => group.Rows);
            if (met.Sum(group => group.Columns.Count) < (rows == rowsOf.Length(column) ? LargestBlock : LargestCrossed))
            {
                var joined = new Group([.. met.SelectMany(group => group.Columns).Append(column).Order()], rows);
                groups.Add(joined);
                foreach (Group group in met)
                {
                    group.Parent = joined;
                }

                foreach (int row in rowsOf[column])
                {
                    groupOf[row] = joined;
                }
            }
        }

        return groups.FindAll(group => group.Parent is null);
    }

    private sealed class Group(List<int> columns, int rows)
    {
        public List<int> Columns => columns;

        public int Rows => rows;

        /// <summary>The group that took this one in.</summary>
        public Group? Parent { get; set; }

        public Group Root => Parent?.Root ?? this;
    }
}
