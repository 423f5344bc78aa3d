using System.Runtime.CompilerServices;
using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.LowRank;

/// <summary>The shifts of the moments, which go through the r × r matrix Uᵀ W U.</summary>
internal sealed partial class LowRankPosterior
{
    /// <summary>Uᵀ W U for each W that was asked about, since predictions come in many batches.</summary>
    private readonly ConditionalWeakTable<PairWeights, StrongBox<Block<double>>> reduced = [];

    /// <summary>Uᵀ W U.</summary>
    private Block<double> Reduce(PairWeights pairs, CancellationToken cancellationToken)
    {
        bool byTensors = Array.TrueForAll(pairs.Terms, term => Affords(term.Exponent + 1));
        double[] diagonal = [.. pairs.Diagonal];
        foreach (PairTerm term in pairs.Terms)
        {
            double[] own =
                byTensors ? DiagonalGap(term.Exponent) : [.. Enumerable.Range(0, Size).Select(SelfCorrelation)];
            Vectors.AddProduct(diagonal, Times(term.Weights, term.Weights), own, term.Scale);
        }

        Block<double> result = Powers.Gram(1, diagonal, 1, cancellationToken);
        if (!byTensors)
        {
            AddOffDiagonal(result, pairs.Terms, cancellationToken);
            return result;
        }

        foreach (PairTerm term in pairs.Terms)
        {
            Block<double> half = Powers.Gram(term.Exponent, term.Weights, 1, cancellationToken);
            Product.Multiply(result, half.Transposed, half, term.Scale, accumulate: true);
        }

        return result;
    }

    /// <summary>Adds the part of Uᵀ W U that comes from distinct sites, by columns of W.</summary>
    private void AddOffDiagonal(Block<double> result, PairTerm[] terms, CancellationToken cancellationToken)
    {
        SiteSample sample = Draw(terms.Select(term => term.Weights));
        Block<double>[] halves =
            [.. Enumerable.Range(0, Parts).Select(_ => Block<double>.Create(sample.Sites.Length, Rank))];
        ForTiles(sample, (part, top, first, tile) =>
        {
            double[] power = new double[tile.Rows], sum = new double[tile.Rows];
            for (int k = 0; k < tile.Columns; k++)
            {
                int j = sample.Sites[first + k];
                Span<double> column = tile.Column(k);
                if (j >= top && j < top + tile.Rows)
                {
                    column[j - top] = 0;
                }

                Array.Clear(sum);
                foreach (PairTerm term in terms)
                {
                    term.Weights.AsSpan(top, tile.Rows).CopyTo(power);
                    for (int exponent = 0; exponent < term.Exponent; exponent++)
                    {
                        Vectors.Multiply(power, power, column, 1);
                    }

                    Vectors.AddScaled(sum, sample.Weights[first + k] * term.Scale * term.Weights[j], power);
                }

                Vectors.Multiply(column, sum, scale.AsSpan(top), 1);
            }

            Product.Multiply(
                halves[part].Slice(first, 0, tile.Columns, Rank), tile.Transposed,
                Whitened.Slice(top, 0, tile.Rows, Rank), accumulate: true);
        }, cancellationToken);
        Block<double> chosen = ScaledRows(sample.Sites);
        foreach (Block<double> half in halves)
        {
            Product.Multiply(result, half.Transposed, chosen, accumulate: true);
        }
    }

    private double[] Pull(double[] siteWeights)
    {
        var pull = new double[Rank];
        Product.Apply(Whitened.Transposed, Times(siteWeights, scale), pull);
        return pull;
    }

    /// <summary>Points with X = H Uᵀ, for the rows H, each times its scale if there are any.</summary>
    private class RowPoints(LowRankPosterior posterior, Block<double> rows, double[]? rowScale, double[]? ownVariance)
        : Points(posterior, rows.Rows)
    {
        protected LowRankPosterior Owner { get; } = posterior;

        public override void Row(int point, Span<double> row)
        {
            Product.Apply(Owner.Whitened, rows.RowToArray(point), row);
            Vectors.Multiply(row, row, Owner.scale, rowScale?[point] ?? 1);
        }

        public override Block<double> Covariance()
        {
            var covariance = Block<double>.Create(Count, Count);
            Product.Multiply(covariance, rows, rows.Transposed);
            return Scaled(covariance, rowScale);
        }

        public override Block<double> Draw(int count, Random random)
        {
            Block<double> draws = Normals.Times(rows, count, random);
            for (int k = 0; k < count && rowScale is not null; k++)
            {
                Vectors.Multiply(draws.Column(k), draws.Column(k), rowScale, 1);
            }

            return WithNoise(draws, ownVariance, random);
        }

        public override double[] Apply(double[] weights)
        {
            var result = new double[rows.Rows];
            Product.Apply(rows, Owner.Pull(weights), result);
            return rowScale is null ? result : Times(result, rowScale);
        }

        public override double[] Quadratic(
            PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
        {
            Block<double> middle = Owner.reduced
                .GetValue(weights, _ => new StrongBox<Block<double>>(Owner.Reduce(weights, cancellationToken)))
                .Value;
            double[] scale = rowScale ?? [.. Enumerable.Repeat(1.0, rows.Rows)];
            if (whole is { } matrix)
            {
                var product = Block<double>.Create(rows.Rows, rows.Columns);
                Product.Multiply(product, rows, middle);
                Product.Multiply(matrix, product, rows.Transposed, shape: Shape.LowerC);
                for (int j = 0; j < rows.Rows; j++)
                {
                    Vectors.Multiply(matrix.Column(j), matrix.Column(j), scale, scale[j]);
                }

                Product.Mirror(matrix);
            }

            return new TensorPowers(rows, scale).Bilinear(1, middle, 1, cancellationToken);
        }
    }

    /// <summary>The variables where X = U Uᵀ + Δ.</summary>
    private sealed class NoisyPoints(LowRankPosterior posterior, double[] independent)
        : RowPoints(posterior, posterior.Whitened, posterior.scale, independent)
    {
        private readonly double[] independent = independent;

        public override void Row(int point, Span<double> row)
        {
            base.Row(point, row);
            row[point] += independent[point];
        }

        public override double[] Apply(double[] weights)
        {
            double[] result = base.Apply(weights);
            Vectors.AddProduct(result, independent, weights, 1);
            return result;
        }

        /// <summary>Δ adds Δⱼ (2 W C − Δ W)ⱼⱼ to the diagonal.</summary>
        public override double[] Quadratic(
            PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
        {
            if (whole is not null)
            {
                return InFull().Quadratic(weights, whole, cancellationToken);
            }

            double[] result = base.Quadratic(weights, null, cancellationToken);
            for (int j = 0; j < result.Length; j++)
            {
                double own = independent[j], sum = (2 - own) * weights.Diagonal[j];
                foreach (PairTerm term in weights.Terms)
                {
                    double weight = term.Weights[j];
                    sum += term.Scale * weight * (2 * term.Sums[j] - own * Owner.SelfCorrelation(j) * weight);
                }

                result[j] += own * sum;
            }

            return result;
        }
    }
}
