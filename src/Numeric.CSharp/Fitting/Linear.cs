using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Fitting;

/// <summary>Quantities Mean + Rows z + noise, for the standardized weights z behind a design.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Mean">The prior means; null for zeros.</param>
/// <param name="OwnVariance">The variance of each one's noise; null for none.</param>
internal sealed record Linear(SparseRows Rows, double[]? Mean = null, double[]? OwnVariance = null)
{
    /// <summary>The sum of quantities that each have weights of their own, which are numbered in turn.</summary>
    public static Linear Sum(Linear[] parts, double[]? offset)
    {
        int count = parts[0].Rows.Count, entries = parts.Sum(part => part.Rows.Values.Length);
        int[] starts = new int[count + 1], columns = new int[entries];
        var values = new double[entries];
        for (int i = 0, next = 0; i < count; starts[++i] = next)
        {
            int first = 0;
            foreach (Linear part in parts)
            {
                var (width, own, numbers) = part.Rows;
                for (int k = own.Starts[i]; k < own.Starts[i + 1]; k++, next++)
                {
                    (columns[next], values[next]) = (first + own.Entries[k], numbers[k]);
                }

                first += width;
            }
        }

        double[] Total(IEnumerable<double[]?> vectors)
        {
            var total = new double[count];
            foreach (double[] vector in vectors.OfType<double[]>())
            {
                Vectors.AddScaled(total, 1, vector);
            }

            return total;
        }

        return new Linear(
            new SparseRows(parts.Sum(part => part.Rows.Width), new IndexLists(starts, columns), values),
            Total(parts.Select(part => part.Mean).Append(offset)), Total(parts.Select(part => part.OwnVariance)));
    }

    /// <summary>These quantities, and then some others of the same weights.</summary>
    public Linear Above(Linear others)
    {
        double[] Join(double[]? first, double[]? second) =>
            [.. first ?? new double[Rows.Count], .. second ?? new double[others.Rows.Count]];
        return new(Rows.Above(others.Rows), Join(Mean, others.Mean), Join(OwnVariance, others.OwnVariance));
    }

    /// <summary>Weighted sums of the quantities. They share their noise, as rows with the same inputs do.</summary>
    public Linear Combined(SparseRows weights)
    {
        double[] Sums(double[]? values) =>
            [.. Enumerable.Range(0, weights.Count).Select(k => values is null ? 0 : weights.Dot(k, values))];
        var sum = new double[Rows.Width];
        SparseRows rows = SparseRows.Of(weights.Count, Rows.Width, (k, take) =>
        {
            for (int entry = 0; entry < weights.Columns.Length(k); entry++)
            {
                Rows.AddTo(sum, weights.Columns[k][entry], weights.ValuesOf(k)[entry]);
            }

            for (int j = 0; j < sum.Length; sum[j++] = 0)
            {
                if (sum[j] != 0)
                {
                    take(j, sum[j]);
                }
            }
        });
        double[] noise = Sums(OwnVariance is null ? null : Array.ConvertAll(OwnVariance, Math.Sqrt));
        return new(rows, Sums(Mean), Array.ConvertAll(noise, sd => sd * sd));
    }

    /// <summary>The same quantities, among more weights of which theirs start at the given one.</summary>
    public Linear Within(int width, int first) => this with
    {
        Rows = new SparseRows(
            width, Rows.Columns with { Entries = Array.ConvertAll(Rows.Columns.Entries, j => first + j) }, Rows.Values),
    };

    /// <summary>The quantities as further points of a prior.</summary>
    /// <param name="size">Its number of variables. A batch costs a pass over them, so it has as many points.</param>
    /// <param name="root">Gives its design in full, for a posterior that is dense.</param>
    public IEnumerable<Batch> Batches(int size, Func<Block<double>> root)
    {
        for (int first = 0, most = Math.Max(size, Predictor.PointsAtOnce); first < Rows.Count; first += most)
        {
            int end = Math.Min(first + most, Rows.Count);
            double[] Part(double[]? values) => values?[first..end] ?? new double[end - first];
            yield return new Batch(new ProjectedRows(root, Rows.Slice(first, end), Part(OwnVariance)), Part(Mean));
        }
    }
}
