using Wick.Numeric.Dense;

namespace Wick.Numeric.Processes;

/// <summary>
/// Points that are spread over the inputs: the centres of k-means, from the seeds of k-means++. They do not depend on
/// the kernel's values, so the evidence is smooth in those, and a saved model finds the same points again.
/// </summary>
internal static class InducingPoints
{
    /// <summary>More inputs than this for each centre would hardly move it, so only a sample is clustered.</summary>
    private const int InputsForEach = 100;

    /// <summary>The first few rounds of k-means make nearly all of its gain.</summary>
    private const int Rounds = 8;

    /// <summary>As many points as asked for, or every distinct input if there are no more.</summary>
    public static Block<double> Choose(
        Kernel kernel, Block<double> inputs, int count, int seed, CancellationToken cancellationToken)
    {
        var random = new Random(seed);
        int[] rows = [.. Enumerable.Range(0, inputs.Rows)];
        random.Shuffle(rows);
        double[] units = Units(kernel, inputs);
        Block<double> sample =
            inputs.SelectRows(rows.AsSpan(0, (int)Math.Min(rows.Length, (long)InputsForEach * count)));
        var clusters = new Clusters(sample, units);
        List<int> seeds = [];
        for (int next = 0; next >= 0 && seeds.Count < count; next = clusters.DrawDistant(random))
        {
            cancellationToken.ThrowIfCancellationRequested();
            clusters.Offer(sample, next, seeds.Count);
            seeds.Add(next);
        }

        Block<double> centres = sample.SelectRows([.. seeds]);
        clusters.Recentre(centres);
        for (int round = 1; round < Rounds; round++)
        {
            clusters = new Clusters(sample, units);
            for (int k = 0; k < centres.Rows; k++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                clusters.Offer(centres, k, k);
            }

            clusters.Recentre(centres);
        }

        return centres;
    }

    /// <summary>
    /// What a difference in each feature is multiplied by: 0 if the kernel does not read it, 1 under a single
    /// lengthscale, and otherwise one over its deviation.
    /// </summary>
    private static double[] Units(Kernel kernel, Block<double> inputs)
    {
        bool isotropic = kernel.Hyperparameters.Count(entry => entry.Name == Kernel.Lengthscale) <= 1;
        return [.. Enumerable.Range(0, inputs.Columns).Select(feature =>
        {
            double[] values = inputs.Column(feature).ToArray();
            double mean = values.Average(), deviation = Math.Sqrt(values.Average(x => (x - mean) * (x - mean)));
            bool isRead =
                kernel.Leaves.Any(leaf => leaf.Kind != "constant" && leaf.Columns?.Contains(feature) != false);
            return !isRead || deviation == 0 ? 0 : isotropic ? 1 : 1 / deviation;
        })];
    }

    /// <summary>The nearest centre so far of each point, and its squared distance.</summary>
    private sealed class Clusters(Block<double> points, double[] units)
    {
        private readonly int[] nearest = new int[points.Rows];
        private readonly double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, points.Rows)];
        private readonly double[] squares = new double[points.Rows], gaps = new double[points.Rows];

        /// <summary>Takes a row of a block as the centre with this number.</summary>
        public void Offer(Block<double> centres, int row, int number)
        {
            Array.Clear(squares);
            for (int feature = 0; feature < points.Columns; feature++)
            {
                Array.Fill(gaps, -centres[row, feature]);
                Vectors.AddScaled(gaps, 1, points.Column(feature));
                Vectors.AddProduct(squares, gaps, gaps, units[feature] * units[feature]);
            }

            for (int i = 0; i < squares.Length; i++)
            {
                if (squares[i] < least[i])
                {
                    (least[i], nearest[i]) = (squares[i], number);
                }
            }
        }

        /// <summary>A point drawn in proportion to its squared distance, or −1 if every one is a centre.</summary>
        public int DrawDistant(Random random)
        {
            double left = random.NextDouble() * Vectors.Sum(least);
            int drawn = -1;
            for (int i = 0; i < least.Length && left >= 0; left -= least[i++])
            {
                drawn = least[i] > 0 ? i : drawn;
            }

            return drawn;
        }

        /// <summary>Moves each centre to the mean of its points. One that they all equal stays exactly.</summary>
        public void Recentre(Block<double> centres)
        {
            var counts = new int[centres.Rows];
            Array.ForEach(nearest, k => counts[k]++);
            for (int feature = 0; feature < points.Columns; feature++)
            {
                var moves = new double[centres.Rows];
                for (int i = 0; i < nearest.Length; i++)
                {
                    moves[nearest[i]] += (points[i, feature] - centres[nearest[i], feature]) / counts[nearest[i]];
                }

                Vectors.AddScaled(centres.Column(feature), 1, moves);
            }
        }
    }
}
