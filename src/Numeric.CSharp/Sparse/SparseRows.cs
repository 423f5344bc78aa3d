using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Sparse;

/// <summary>A sparse matrix, stored by rows. It is never written once it is built.</summary>
/// <param name="Width">The number of columns.</param>
/// <param name="Columns">The columns that each row stores. A stored value may be zero.</param>
/// <param name="Values">The value of each entry of <paramref name="Columns"/>.</param>
internal sealed record SparseRows(int Width, IndexLists Columns, double[] Values)
{
    public int Count => Columns.Count;

    /// <summary>Builds a matrix from a function that is given a row's number, and a function to take entries.</summary>
    public static SparseRows Of(int count, int width, Action<int, Action<int, double>> row)
    {
        var starts = new int[count + 1];
        List<int> columns = [];
        List<double> values = [];
        Action<int, double> take = (column, value) =>
        {
            columns.Add(column);
            values.Add(value);
        };
        for (int i = 0; i < count; i++)
        {
            row(i, take);
            starts[i + 1] = columns.Count;
        }

        return new SparseRows(width, new IndexLists(starts, [.. columns]), [.. values]);
    }

    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(Columns.Starts[row], Columns.Length(row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(int row, double[] vector)
    {
        int[] starts = Columns.Starts, columns = Columns.Entries;
        double[] values = Values;
        double sum = 0;
        for (int k = starts[row], end = starts[row + 1]; k < end; k++)
        {
            sum += values[k] * vector[columns[k]];
        }

        return sum;
    }

    /// <summary>vector ← vector + scale × row.</summary>
    public void AddTo(double[] vector, int row, double scale)
    {
        ReadOnlySpan<int> columns = Columns[row];
        ReadOnlySpan<double> values = ValuesOf(row);
        for (int k = 0; k < columns.Length; k++)
        {
            vector[columns[k]] += scale * values[k];
        }
    }

    /// <summary>result ← A vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] vector, Span<double> result)
    {
        for (int row = 0; row < Count; row++)
        {
            result[row] = Dot(row, vector);
        }
    }

    /// <summary>result ← Aᵀ vector.</summary>
    public void ApplyTransposed(ReadOnlySpan<double> vector, double[] result)
    {
        Array.Clear(result);
        for (int row = 0; row < Count; row++)
        {
            AddTo(result, row, vector[row]);
        }
    }

    /// <summary>The rows from one to before another.</summary>
    public SparseRows Slice(int from, int to)
    {
        Range entries = Columns.Starts[from]..Columns.Starts[to];
        int[] starts = Array.ConvertAll(Columns.Starts[from..(to + 1)], start => start - Columns.Starts[from]);
        return new SparseRows(Width, new IndexLists(starts, Columns.Entries[entries]), Values[entries]);
    }

    /// <summary>These rows, and then some others.</summary>
    public SparseRows Above(SparseRows others) => new(
        Width,
        new IndexLists(
            [.. Columns.Starts, .. others.Columns.Starts[1..].Select(start => start + Values.Length)],
            [.. Columns.Entries, .. others.Columns.Entries]),
        [.. Values, .. others.Values]);

    public SparseRows Select(int[] rows) => Of(rows.Length, Width, (k, take) =>
    {
        for (int entry = Columns.Starts[rows[k]]; entry < Columns.Starts[rows[k] + 1]; entry++)
        {
            take(Columns.Entries[entry], Values[entry]);
        }
    });

    public double[] SquaredLengths() =>
        [.. Enumerable.Range(0, Count).Select(row => Vectors.Dot(ValuesOf(row), ValuesOf(row)))];

    /// <summary>The matrix with each column multiplied by its scale.</summary>
    public SparseRows Scaled(double[] scales)
    {
        var values = new double[Values.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Values[k] * scales[Columns.Entries[k]];
        }

        return this with { Values = values };
    }

    /// <summary>The matrix with each column moved to its place, and each row's entries in rising order.</summary>
    public SparseRows Rearranged(int[] places)
    {
        var (columns, sources) = Columns.Renamed(places);
        return new SparseRows(Width, columns, Array.ConvertAll(sources, source => Values[source]));
    }

    public Block<double> ToBlock()
    {
        Hardware.RequireBytes((double)sizeof(double) * Count * Width, $"{Count} rows of {Width} weights need");
        var block = Block<double>.Create(Count, Width);
        for (int row = 0; row < Count; row++)
        {
            for (int k = Columns.Starts[row]; k < Columns.Starts[row + 1]; k++)
            {
                block[row, Columns.Entries[k]] = Values[k];
            }
        }

        return block;
    }
}
