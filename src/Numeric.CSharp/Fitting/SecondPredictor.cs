using Wick.Numeric.Propagation;
using Wick.Numeric.Sparse;
using Wick.Numeric.Special;

namespace Wick.Numeric.Fitting;

/// <summary>The terms of a model that add up to a predictor of one of the factor's parameters.</summary>
/// <param name="Link">What they predict.</param>
/// <param name="FirstTerm">Their first. They follow the terms of x.</param>
/// <param name="Start">A likely value of their sum.</param>
internal sealed record SecondPredictor(ParameterLink Link, int FirstTerm, double Start)
{
    /// <summary>What a term is multiplied by in x, in z, and in their sum.</summary>
    public double[] SharesOf(int term) => term < FirstTerm ? [1, 0, 1] : [0, 1, Link.Unit];

    /// <summary>Every row's x, z and sum, from the terms in those rows and the offset of x.</summary>
    public Linear Stack(Linear[] parts, double[]? offset) => Linear.Sum(
        [.. parts.Select((part, t) => Spread(part, SharesOf(t)))], Spread(offset, SharesOf(0)));

    /// <summary>A row's pair as a mixture, in each part of which the parameter is known and x is normal.</summary>
    /// <param name="link">The link.</param>
    /// <param name="stacked">The predictions of every row's x, z and sum.</param>
    /// <param name="row">The row.</param>
    public static (double LogWeight, Prediction Latent, double Value)[] Nodes(
        ParameterLink link, Prediction[] stacked, int row)
    {
        int rows = stacked.Length / ParameterLink.Variables;
        Prediction x = stacked[row], z = stacked[rows + row];
        PairRoot root = link.Root(x.Variance, z.Variance, stacked[2 * rows + row].Variance);
        NormalRule rule = NormalRule.For(root.Second, isFiner: false);
        return [.. rule.Nodes.Zip(rule.LogWeights, (s, logWeight) => (
            logWeight,
            new Prediction { Mean = x.Mean + root.Shared * s, Variance = root.Own * root.Own },
            Math.Clamp(
                link.Value(z.Mean + root.Second * s),
                Math.BitIncrement(link.Parameter.Lower), Math.BitDecrement(link.Parameter.Upper))))];
    }

    private static double[]? Spread(double[]? values, IEnumerable<double> shares) =>
        values is null ? null : [.. shares.SelectMany(_ => values, (share, value) => share * value)];

    private static Linear Spread(Linear part, double[] shares)
    {
        SparseRows rows = part.Rows;
        SparseRows stacked = SparseRows.Of(shares.Length * rows.Count, rows.Width, (i, take) =>
        {
            var (copy, row) = Math.DivRem(i, rows.Count);
            for (int k = 0; shares[copy] != 0 && k < rows.Columns.Length(row); k++)
            {
                take(rows.Columns[row][k], shares[copy] * rows.ValuesOf(row)[k]);
            }
        });
        return new Linear(
            stacked, Spread(part.Mean, shares), Spread(part.OwnVariance, shares.Select(share => share * share)));
    }
}
