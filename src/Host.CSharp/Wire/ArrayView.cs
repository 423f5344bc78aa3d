using System.Runtime.InteropServices;
using Wick.Numeric;

namespace Wick.Host.Wire;

/// <summary>The caller's doubles in row-major order, which are valid until the call returns.</summary>
/// <param name="Name">The argument, for messages.</param>
/// <param name="Address">Where the first is.</param>
/// <param name="Shape">The length of each axis.</param>
internal sealed unsafe record ArrayView(string Name, nint Address, int[] Shape)
{
    /// <summary>One entry of the first axis. If there is only one, it serves every index.</summary>
    public ArrayView this[int index] => Shape[0] == 1 || (uint)index < Shape[0]
        ? new(Name, Address + (Shape[0] == 1 ? 0 : (nint)index * (Count / Shape[0]) * sizeof(double)), Shape[1..])
        : throw new ArgumentOutOfRangeException(nameof(index));

    private int Count => Shape.Aggregate(1, (product, length) => checked(product * length));

    private ReadOnlySpan<double> Values => new((void*)Address, Count);

    private string Described => Shape.Length == 0 ? "is one number" : $"has the shape ({string.Join(", ", Shape)})";

    public double[] ToArray() => Values.ToArray();

    /// <summary>A vector of the given length, for which one number may stand.</summary>
    public double[] Vector(int length) => Shape switch
    {
        [] => [.. Enumerable.Repeat(Values[0], length)],
        [int given] when given == length => ToArray(),
        [int given] => throw new WickException($"{Name} has {given} entries, but {length} are needed."),
        _ => throw new WickException($"{Name} must be a vector of {length} entries, but {Described}."),
    };

    public double[,] Square() => Shape is [> 0 and int rows, int columns] && rows == columns
        ? Copy(rows, columns)
        : throw new WickException($"{Name} must be a square matrix with at least one row, but {Described}.");

    public double[,] Matrix(int columns) => Shape is [> 0 and int rows, int given] && given == columns
        ? Copy(rows, columns)
        : throw new WickException($"{Name} must be a matrix of {columns} columns, but {Described}.");

    private double[,] Copy(int rows, int columns)
    {
        double[,] matrix = new double[rows, columns];
        Values.CopyTo(MemoryMarshal.CreateSpan(ref matrix[0, 0], matrix.Length));
        return matrix;
    }
}
