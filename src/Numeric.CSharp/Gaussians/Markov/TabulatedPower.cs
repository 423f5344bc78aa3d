using System.Numerics;

namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// A symmetric power of any size, which applies the matrix to one leg at a time. In between, the tensor is symmetric in
/// the legs that are done and in those that wait: a table with a row for each entry of the second group. In the order
/// of the entries, those whose last leg is i extend the first C(i + k, k) entries with k legs, and lie side by side,
/// so every step adds up stretches of rows.
/// </summary>
internal sealed class TabulatedPower : SymmetricPower
{
    private readonly int size, order;

    /// <summary>[k][i]: the number of entries with k legs, all on the variables before i.</summary>
    private readonly int[][] counts;

    /// <summary>[k][entry × size + j]: the entry with k + 1 legs that has one more leg on variable j.</summary>
    private readonly int[][] successors;

    /// <summary>l! / α!: how often the full tensor holds each entry.</summary>
    private readonly double[] multiplicities;

    private readonly double[] columns, gathered;
    private readonly int[] starts;
    private double[] table, nextTable;

    public TabulatedPower(int size, int order)
        : base(size, order)
    {
        (this.size, this.order) = (size, order);
        counts = [.. Enumerable.Range(0, order + 1).Select(k =>
            Enumerable.Range(0, size + 1).Select(i => EntryCount(i, k)).ToArray())];
        successors = new int[order][];
        int[][] entries = [[]];
        multiplicities = [1];
        for (int k = 0; k < order; k++)
        {
            var longer = new int[counts[k + 1][size]][];
            var ways = new double[longer.Length];
            successors[k] = new int[entries.Length * size];
            for (int slot = 0; slot < successors[k].Length; slot++)
            {
                int[] legs = [.. entries[slot / size].Append(slot % size).Order()];
                int index = successors[k][slot] = legs.Select((variable, leg) => counts[leg + 1][variable]).Sum();
                longer[index] = legs;
                ways[index] += multiplicities[slot / size];
            }

            (entries, multiplicities) = (longer, ways);
        }

        // Stretches are read and written in whole vectors, so each buffer has one to spare.
        int room = Enumerable.Range(0, order + 1).Max(k => counts[k][size] * counts[order - k][size]);
        (table, nextTable) = (new double[room + Vector<double>.Count], new double[room + Vector<double>.Count]);
        (columns, gathered, starts) = (new double[size * size + Vector<double>.Count], new double[size], new int[size]);
    }

    public override void Transform(ReadOnlySpan<double> matrix, Span<double> tensor)
    {
        TransformFirstLeg(matrix, tensor);
        for (int done = 1; done < order; done++)
        {
            int[] rows = successors[order - done - 1], stretches = counts[done], places = counts[done + 1];
            for (int row = 0; row * size < rows.Length; row++)
            {
                for (int j = 0; j < size; j++)
                {
                    starts[j] = rows[row * size + j] * stretches[size];
                }

                for (int i = 0; i < size; i++)
                {
                    Combine(
                        matrix.Slice(i * size, size), table, nextTable, row * places[size] + places[i],
                        stretches[i + 1]);
                }
            }

            (table, nextTable) = (nextTable, table);
        }

        table.AsSpan(0, Length).CopyTo(tensor);
    }

    public override void AddPower(double weight, ReadOnlySpan<double> vector, Span<double> tensor)
    {
        ReadOnlySpan<double> power = PowerOf(vector);
        for (int i = 0; i < power.Length; i++)
        {
            tensor[i] += weight * power[i];
        }
    }

    public override double Contract(ReadOnlySpan<double> tensor, ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<double> power = PowerOf(vector);
        double sum = 0;
        for (int i = 0; i < power.Length; i++)
        {
            sum += multiplicities[i] * tensor[i] * power[i];
        }

        return sum;
    }

    /// <summary>The rows have one number each so far, so here the stretches are the matrix's columns.</summary>
    private void TransformFirstLeg(ReadOnlySpan<double> matrix, ReadOnlySpan<double> tensor)
    {
        for (int j = 0; j < size; j++)
        {
            starts[j] = j * size;
            for (int i = 0; i < size; i++)
            {
                columns[j * size + i] = matrix[i * size + j];
            }
        }

        int[] rows = successors[order - 1];
        for (int place = 0; place < rows.Length; place += size)
        {
            for (int j = 0; j < size; j++)
            {
                gathered[j] = tensor[rows[place + j]];
            }

            Combine(gathered, columns, table, place, size);
        }
    }

    /// <summary>
    /// Writes the sum of weights[j] × the stretch of the source at starts[j]. What it writes past the end is
    /// overwritten by the next stretch.
    /// </summary>
    private void Combine(ReadOnlySpan<double> weights, double[] source, double[] target, int place, int length)
    {
        ReadOnlySpan<int> from = starts.AsSpan(0, weights.Length);
        for (int offset = 0; offset < length; offset += Vector<double>.Count)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int j = 0; j < weights.Length; j++)
            {
                sum += weights[j] * new Vector<double>(source, from[j] + offset);
            }

            sum.CopyTo(target, place + offset);
        }
    }

    private ReadOnlySpan<double> PowerOf(ReadOnlySpan<double> vector)
    {
        table[0] = 1;
        for (int k = 0; k < order; k++)
        {
            // Working downwards, nothing is overwritten before it has been read.
            for (int i = size - 1; i >= 0; i--)
            {
                Span<double> stretch = table.AsSpan(counts[k + 1][i], counts[k][i + 1]);
                for (int entry = stretch.Length - 1; entry >= 0; entry--)
                {
                    stretch[entry] = table[entry] * vector[i];
                }
            }
        }

        return table.AsSpan(0, Length);
    }
}
