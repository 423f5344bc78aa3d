using System.Runtime.CompilerServices;

namespace Wick.Numeric.Dense;

/// <summary>
/// A view of a matrix in an array. New blocks are stored by columns; slices, transposes and reversals share the array.
/// </summary>
internal readonly struct Block<T>(T[] data, int offset, int rows, int columns, int rowStride, int columnStride)
    where T : unmanaged
{
    public T[] Data { get; } = data;

    public int Offset { get; } = offset;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>The distance in the array from one row to the next.</summary>
    public int RowStride { get; } = rowStride;

    /// <summary>The distance in the array from one column to the next.</summary>
    public int ColumnStride { get; } = columnStride;

    public Block<T> Transposed => new(Data, Offset, Columns, Rows, ColumnStride, RowStride);

    public Block<T> ReversedColumns =>
        new(Data, Offset + (Columns - 1) * ColumnStride, Rows, Columns, RowStride, -ColumnStride);

    /// <summary>Rows and columns both in reverse order, which turns an upper triangle into a lower one.</summary>
    public Block<T> Reversed => ReversedColumns.Transposed.ReversedColumns.Transposed;

    public ref T this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Data[Offset + row * RowStride + column * ColumnStride];
    }

    /// <summary>A matrix of zeros.</summary>
    public static Block<T> Create(int rows, int columns)
    {
        // Columns a large power of two apart would all fall into the same few cache sets.
        int stride = rows % 256 == 0 ? rows + 16 : rows;
        var entries = new T[checked(stride * columns)];
        if (entries.Length > 1 << 19)
        {
            HugePages.Request(entries);
        }

        return new(entries, 0, rows, columns, 1, stride);
    }

    public Block<T> Slice(int row, int column, int rowCount, int columnCount) =>
        new(Data, Offset + row * RowStride + column * ColumnStride, rowCount, columnCount, RowStride, ColumnStride);

    /// <summary>One column of a block that is stored by columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Column(int column) => RowStride == 1
        ? Data.AsSpan(Offset + column * ColumnStride, Rows)
        : throw new InvalidOperationException("The block is not stored by columns.");

    public T[] RowToArray(int row)
    {
        var values = new T[Columns];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = this[row, j];
        }

        return values;
    }

    public T[] Diagonal()
    {
        var values = new T[Math.Min(Rows, Columns)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = this[i, i];
        }

        return values;
    }

    /// <summary>Some of the rows, in a new block.</summary>
    public Block<T> SelectRows(ReadOnlySpan<int> rows)
    {
        var chosen = Create(rows.Length, Columns);
        for (int j = 0; j < Columns; j++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                chosen[i, j] = this[rows[i], j];
            }
        }

        return chosen;
    }

    /// <summary>A copy in a new array, stored by columns.</summary>
    public Block<T> Clone()
    {
        var copy = Create(Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    public void CopyTo(Block<T> target)
    {
        for (int j = 0; j < Columns; j++)
        {
            if (RowStride == 1 && target.RowStride == 1)
            {
                Column(j).CopyTo(target.Column(j));
                continue;
            }

            for (int i = 0; i < Rows; i++)
            {
                target[i, j] = this[i, j];
            }
        }
    }
}
