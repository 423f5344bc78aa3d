using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>A fixed point, with q of one term's weights in that term's own numbers.</summary>
/// <remarks>With two predictors a row has several variables, each of which holds its share of the term.</remarks>
internal readonly record struct TermPosterior(FixedPoint Point, int First, double[]? Shares = null)
{
    public double Mean(int j) => Point.Posterior.Weights!.Mean(First + j);

    /// <summary>∂ log Z_EP / ∂ each row's entry in a weight's column: αᵢ E z − τᵢ cov(xᵢ, z).</summary>
    public double[] SlopesOfColumn(int j)
    {
        var (factor, _, places) = Point.Posterior.Weights!;
        double[] covariances = new double[places.Length], slopes = new double[Point.Size];
        covariances[places[First + j]] = 1;
        factor.Solve(covariances);
        factor.Design.Apply(covariances, slopes);
        Dense.Vectors.Multiply(slopes, slopes, Point.Sites.Precision, -1);
        Dense.Vectors.AddScaled(slopes, -Mean(j), Point.Marginals.CavitySlope);
        var byRow = new double[Point.Size / (Shares?.Length ?? 1)];
        foreach (var (copy, share) in (Shares ?? [1]).Index())
        {
            Dense.Vectors.AddScaled(byRow, share, slopes.AsSpan(copy * byRow.Length, byRow.Length));
        }

        return byRow;
    }

    /// <summary>The same for one entry that the design stores, from the weights of its row alone.</summary>
    public double SlopeOfEntry(int row, int j)
    {
        double sum = Shares is null ? SlopeInVariable(row, j) : 0;
        for (int copy = 0; copy < Shares?.Length; copy++)
        {
            sum += Shares[copy] == 0 ? 0 : Shares[copy] * SlopeInVariable(row + copy * Point.Size / Shares.Length, j);
        }

        return sum;
    }

    private double SlopeInVariable(int row, int j)
    {
        var (factor, _, places) = Point.Posterior.Weights!;
        double covariance = 0;
        for (int k = 0; k < factor.Design.Columns.Length(row); k++)
        {
            covariance +=
                factor.Design.ValuesOf(row)[k] * factor.Inverse(factor.Design.Columns[row][k], places[First + j]);
        }

        return -Point.Marginals.CavitySlope[row] * Mean(j) - Point.Sites.Precision[row] * covariance;
    }

    /// <summary>For one weight, or for two that share a row.</summary>
    public double Covariance(int j, int k) => Point.Posterior.Weights!.Covariance(First + j, First + k);

    /// <summary>E zⱼ zₖ.</summary>
    public double Product(int j, int k) => Mean(j) * Mean(k) + Covariance(j, k);

    /// <summary>E |G z|², for rows G of the term's prior.</summary>
    public double Energy(SparseRows ties)
    {
        double sum = 0;
        for (int row = 0; row < ties.Count; row++)
        {
            ReadOnlySpan<int> weights = ties.Columns[row];
            ReadOnlySpan<double> values = ties.ValuesOf(row);
            for (int a = 0; a < weights.Length; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    sum += (a == b ? 1 : 2) * values[a] * values[b] * Product(weights[a], weights[b]);
                }
            }
        }

        return sum;
    }
}

/// <summary>
/// A term that is some columns of a design times weights z, which are standard normal unless it ties them. Any number
/// of them add up. Values are always the term's own, in the order of <see cref="Unknowns"/>.
/// </summary>
internal abstract class DesignTerm(TermRows rows, LatentUnits units) : Term(rows)
{
    public LatentUnits Units => units;

    public virtual Unknown[] Unknowns => [];

    /// <summary>The weights of a lower rank are eliminated first.</summary>
    public virtual int Rank => 0;

    public override LatentModel ModelOf(
        Term[] terms, Training training, int seed, CancellationToken cancellationToken) =>
        new SumModel(terms, training);

    /// <summary>The term in some rows. It stores the same entries at all values, zeros included.</summary>
    public abstract Linear At(TermRows rows, double[] values);

    /// <summary>The prior of any weights that are not independent. It stores the same entries at all values.</summary>
    public virtual WeightPrior? Ties(double[] values) => null;

    /// <summary>What the term reports of itself: its coefficients, or the effects of its levels.</summary>
    public abstract Linear Effects(double[] values);

    /// <summary>A note if its weights leave out much of its prior, given the term in its training rows.</summary>
    public virtual string? Shortfall(double[] values, Linear training) => null;

    /// <summary>Values to climb from, the best first, if their evidence shows better ones than the usual.</summary>
    public virtual IEnumerable<double[]> Starts(Func<double[], double> evidence) => [];

    /// <inheritdoc cref="Learnable.Alternatives"/>
    public virtual IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best) => [];

    /// <summary>∂ log Z_EP / ∂ value.</summary>
    public virtual double[] Gradient(double[] values, TermPosterior q) => [];

    /// <summary>Roughly the Fisher information in each value, which shortens the search; null if unknown.</summary>
    public virtual double[]? Information(double[] values, TermPosterior q) => Unknowns.Length == 0 ? [] : null;

    /// <summary>What each unknown's name stands for, which may be a function of several.</summary>
    public virtual double[] Reported(double[] values) => values;

    /// <summary>What makes every correlation uniform by default, given that the partial ones are.</summary>
    public virtual double LogPriorOfCorrelations(double[] values) => 0;

    /// <summary>A second start, for when the evidence may have another maximum; by default the first.</summary>
    public virtual IEnumerable<double> OtherStart(IReadOnlyList<Term> all) => Unknowns.Select(unknown => unknown.Start);

    /// <summary>Notes on where the search ended.</summary>
    public virtual IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) => [];

    /// <summary>What the user should know of the posterior, given the term's effects.</summary>
    public virtual IEnumerable<string> Notes(Factor[] factors, Func<Prediction[]> effects) => [];

    /// <summary>The sd of effects that multiply a column with this root mean square.</summary>
    protected Unknown SdOf(string name, double size) => new($"sd({name})", Unknown.StartingShare * units.Unit / size)
    {
        MayVanish = true,
        Height = Math.Log(units.OfAll.Sd / units.Unit),
    };

    /// <summary>
    /// Says so if the sd that is unknown k has vanished, with a reason if one is known, or has run away.
    /// </summary>
    protected string[] ExplainSd(string name, int k, double[] values, string? reason = null) =>
        values[k] == 0 ? [$"The sd of {name} is zero at its best: " + (reason
            ?? "its levels differ no more than chance would make them.")]
        : !Unknowns[k].IsAtEdge(values[k]) ? []
        : [FormattableString.Invariant(
            $"The evidence has no maximum in the sd of {name}: the search stopped at {values[k]:G3}.")];
}
