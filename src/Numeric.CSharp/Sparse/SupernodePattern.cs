namespace Wick.Numeric.Sparse;

/// <summary>
/// Where a sparse Cholesky factor has entries. A supernode is a run of columns that are held as one dense panel. Its
/// front is those columns and the later ones that they touch, all of which are in the front of its parent.
/// </summary>
internal sealed class SupernodePattern : IFactorPattern
{
    /// <summary>A column is left to the end if it has more than this times the root of the rows or columns.</summary>
    private const double Crowded = 10;

    /// <summary>A second order is tried that also leaves those with this many times the usual neighbours.</summary>
    private const double Hub = 8;

    /// <summary>Minimum degree is tried too beyond this many operations a column, which a grid stays below.</summary>
    private const double WorthPeeling = 2e5;

    /// <summary>An entry of a front takes about as long to move as this many operations of a matrix product.</summary>
    private const double MoveOperations = 100;

    /// <summary>A search for hyperparameters takes about this many sweeps for each correction.</summary>
    private const double SweepsPerCorrection = 10;

    /// <summary>A solve holds the factor and its inverse for the sweep at hand, and for two posteriors.</summary>
    private const int PanelsHeld = 6;

    private readonly IndexLists given;
    private readonly Lazy<int[]> slots;

    /// <param name="rows">The columns of each row of the design.</param>
    /// <param name="pieces">The columns of each supernode, in the order of elimination.</param>
    public SupernodePattern(IndexLists rows, List<int[]> pieces)
    {
        (given, Places) = (rows, IndexLists.Inverse([.. pieces.SelectMany(piece => piece)]));
        (First, NodeOf, Parents) = (new int[pieces.Count + 1], new int[Places.Length], new int[pieces.Count]);
        for (int node = 0; node < Count; node++)
        {
            First[node + 1] = First[node] + pieces[node].Length;
            NodeOf.AsSpan(First[node], SizeOf(node)).Fill(node);
        }

        Rows = IndexLists.OfSingles([.. Enumerable.Range(0, rows.Count).Select(HomeOf)]).Transposed(Count + 1);
        Fronts = FindFronts();
        Children = IndexLists.OfSingles(Parents).Transposed(Count + 1);
        (PathLengths, slots) = (new int[Count + 1], new(FindSlots));
        var pathEntries = new double[Count + 1];
        for (int node = Count - 1; node >= 0; node--)
        {
            double size = SizeOf(node), height = Fronts[node].Length;
            PathLengths[node] = PathLengths[Parents[node]] + SizeOf(node);
            pathEntries[node] = pathEntries[Parents[node]] + size * height;
            Entries += size * height;
            NumbersHeld += size * (PanelsHeld * height + PathLengths[node]);
            Operations += height * height * (3 * size + MoveOperations) - size * size * (3 * height - size)
                + 4 * pathEntries[node] * Rows.Length(node) / SweepsPerCorrection;
        }
    }

    public int[] Places { get; }

    public double Operations { get; }

    public double Entries { get; }

    public double NumbersHeld { get; }

    /// <summary>The number of supernodes, which also stands for the parent of a root.</summary>
    public int Count => Parents.Length;

    /// <summary>The first column of each supernode, and then the number of columns.</summary>
    public int[] First { get; }

    public int[] NodeOf { get; }

    public int[] Parents { get; }

    public IndexLists Children { get; }

    /// <summary>
    /// The rows whose first column is in each supernode, and so all of whose columns are in its front.
    /// </summary>
    public IndexLists Rows { get; }

    /// <summary>The columns of each front, in rising order.</summary>
    public int[][] Fronts { get; }

    /// <summary>The number of columns in a supernode and its ancestors.</summary>
    public int[] PathLengths { get; }

    /// <summary>The place of each entry of the ordered design in its row's front.</summary>
    public int[] Slots => slots.Value;

    /// <summary>The cheapest of a few orders.</summary>
    public static SupernodePattern Of(IndexLists rows, int width)
    {
        IndexLists rowsOf = rows.Transposed(width);
        bool[] isCrowded = [.. Enumerable.Range(0, width)
            .Select(column => rowsOf.Length(column) > Math.Min(Crowded * Math.Sqrt(rows.Count), rows.Count / 2.0))];
        IndexLists neighbours = IndexLists.OfUnions(width, width, (column, take) =>
        {
            foreach (int row in isCrowded[column] ? [] : rowsOf[column])
            {
                foreach (int other in rows[row])
                {
                    take(isCrowded[other] ? column : other);
                }
            }
        });
        bool[] Beyond(double most) => [.. isCrowded.Select((own, column) => own || neighbours.Length(column) > most)];
        bool[] few = Beyond(Crowded * Math.Sqrt(width)), more = Beyond(Hub * neighbours.Entries.Length / width);
        SupernodePattern best = new(rows, Dissection.Pieces(neighbours, few));
        void Try(List<int[]> pieces) =>
            best = new SupernodePattern(rows, pieces) is var other && other.Operations < best.Operations ? other : best;
        if (!few.SequenceEqual(more))
        {
            Try(Dissection.Pieces(neighbours, more));
        }

        if (best.Operations > WorthPeeling * width)
        {
            Try(Peeling.Pieces(neighbours, few));
        }

        return best;
    }

    public IFactorization NewFactorization(SparseRows design, double[]? diagonal) =>
        new SparseCholesky(this, design, diagonal);

    public int SizeOf(int node) => First[node + 1] - First[node];

    /// <summary>The later columns that a supernode touches.</summary>
    public ReadOnlySpan<int> Below(int node) => Fronts[node].AsSpan(SizeOf(node));

    private int HomeOf(int row)
    {
        int home = Count;
        foreach (int column in given[row])
        {
            home = Math.Min(home, NodeOf[Places[column]]);
        }

        return home;
    }

    /// <summary>A front joins the columns of its rows and those that its children touch. Sets the parents.</summary>
    private int[][] FindFronts()
    {
        var fronts = new int[Count][];
        List<int>[] children = [.. Enumerable.Range(0, Count + 1).Select(_ => new List<int>())];
        var seenIn = new int[Places.Length];
        List<int> front = [];
        for (int node = 0; node < Count; node++)
        {
            void Take(int column)
            {
                if (column >= First[node + 1] && seenIn[column] <= node)
                {
                    seenIn[column] = node + 1;
                    front.Add(column);
                }
            }

            front.Clear();
            front.AddRange(Enumerable.Range(First[node], SizeOf(node)));
            foreach (int row in Rows[node])
            {
                foreach (int column in given[row])
                {
                    Take(Places[column]);
                }
            }

            foreach (int child in children[node])
            {
                Array.ForEach(fronts[child], Take);
            }

            front.Sort();
            (fronts[node], Parents[node]) =
                ([.. front], front.Count > SizeOf(node) ? NodeOf[front[SizeOf(node)]] : Count);
            children[Parents[node]].Add(node);
        }

        return fronts;
    }

    private int[] FindSlots()
    {
        int[] found = given.Renamed(Places).Lists.Entries;
        for (int node = 0; node < Count; node++)
        {
            foreach (int row in Rows[node])
            {
                foreach (ref int column in found.AsSpan(given.Starts[row], given.Length(row)))
                {
                    column = Fronts[node].AsSpan().BinarySearch(column);
                }
            }
        }

        return found;
    }
}
