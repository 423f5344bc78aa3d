using Wick.Numeric.Dense;
using Wick.Numeric.Models;

namespace Wick.Numeric.Boxes.Geometry;

/// <summary>
/// How a caller's variables lie among those that are solved for. With a design, the weights follow its rows as further
/// variables without limits, so that every method gives their moments too.
/// </summary>
internal sealed class BoxVariables
{
    public BoxVariables(Prior given, double[,]? design)
    {
        Given = given;
        if (design is null)
        {
            Prior = new BoxPrior(given.Part, given.Covariance);
            return;
        }

        Design = Design.From(design, given);
        var (root, mean) = Design.WithWeights();
        Prior = BoxPrior.FromRoot(root, mean);
        if (Array.FindIndex(Prior.Variance, double.IsInfinity) is >= 0 and int row)
        {
            throw new WickException($"Row {row} of design gives a variance that is too large for double precision.");
        }
    }

    /// <summary>The Gaussian as the caller gave it: of the weights, if there is a design.</summary>
    public Prior Given { get; }

    public Design? Design { get; }

    public BoxPrior Prior { get; }

    /// <summary>The variables that take limits, which come first.</summary>
    public int Limited => Design?.Matrix.Rows ?? Given.Size;

    /// <summary>Where the variables of <see cref="Given"/> start.</summary>
    public int FirstGiven => Prior.Size - Given.Size;

    public Limits LimitedTo(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        double[] low = new double[Prior.Size], high = new double[Prior.Size];
        Array.Fill(low, double.NegativeInfinity);
        Array.Fill(high, double.PositiveInfinity);
        lower.CopyTo(low);
        upper.CopyTo(high);
        return new Limits(Prior, low, high);
    }

    /// <summary>Aᵀ times a matrix with a row for each variable that takes limits.</summary>
    public Block<double> ToGiven(Block<double> rows)
    {
        if (Design is null)
        {
            return rows;
        }

        var product = Block<double>.Create(Given.Size, rows.Columns);
        Product.Multiply(product, Design.Matrix.Transposed, rows);
        return product;
    }

    /// <summary>Takes the weights out of a result's moments.</summary>
    public (InferenceResult Result, WeightMoments? Weights) Split(InferenceResult all)
    {
        if (Design is null || all.Mean.Count == 0)
        {
            return (all, null);
        }

        Range rows = ..Limited, weights = Limited..;
        return (
            all with
            {
                Mean = Part(all.Mean, rows)!,
                Variance = Part(all.Variance, rows)!,
                MeanEP = Part(all.MeanEP, rows)!,
                VarianceEP = Part(all.VarianceEP, rows)!,
                MeanShift = Part(all.MeanShift, rows),
                VarianceShift = Part(all.VarianceShift, rows),
                Covariance = Part(all.Covariance, rows),
                CovarianceEP = Part(all.CovarianceEP, rows),
                CovarianceShift = Part(all.CovarianceShift, rows),
                Sampled = all.Sampled is { } sampled
                    ? sampled with { Mean = Part(sampled.Mean, rows)!, Variance = Part(sampled.Variance, rows)! }
                    : null,
            },
            new WeightMoments
            {
                Mean = Part(all.Mean, weights)!,
                Variance = Part(all.Variance, weights)!,
                Covariance = Part(all.Covariance, weights),
            });
    }

    private static IReadOnlyList<double>? Part(IReadOnlyList<double>? values, Range range) =>
        values is null ? null : [.. values.Take(range)];

    private static IReadOnlyList<IReadOnlyList<double>>? Part(
        IReadOnlyList<IReadOnlyList<double>>? rows, Range range) =>
        rows is null ? null : [.. rows.Take(range).Select(row => Part(row, range)!)];
}
