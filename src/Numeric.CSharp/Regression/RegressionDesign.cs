using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Projected;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Regression;

/// <summary>
/// A regression as a design on independent weights: the coefficients of the centred columns, and then the levels of
/// each random effect.
/// </summary>
internal sealed class RegressionDesign
{
    /// <summary>
    /// The default sds of the intercept and of a column's effect, in units of the linear predictor. A logit of 5 takes
    /// a chance of a half to 99%, so the data decide wherever they can.
    /// </summary>
    private const double InterceptUnits = 10;
    private const double EffectUnits = 5;

    /// <summary>
    /// A column is mostly zeros, and is kept sparse and so not centred, below this share of other rows.
    /// </summary>
    private const double LeastFilled = 0.05;

    /// <summary>From this many filled columns on, matrix products beat sparse rows.</summary>
    private const int ManyColumns = 32;

    private readonly bool[] isFilled;
    private readonly SparseRows design;
    private readonly Projection? projection;

    /// <param name="predictors">The rows.</param>
    /// <param name="counts">How many times each counts.</param>
    /// <param name="factors">Their factors, which say what scale the linear predictor has.</param>
    /// <param name="priorSd">The sd of every raw coefficient; null for priors that suit the columns.</param>
    public RegressionDesign(Predictors predictors, double[] counts, Factor[] factors, double? priorSd)
    {
        (Predictors, Survey) = (predictors, new ColumnSurvey(predictors.Columns, counts));
        int p = predictors.Columns.Columns;
        isFilled = [.. Enumerable.Range(0, p)
            .Select(j => predictors.Columns.Column(j).Count(0) <= (1 - LeastFilled) * predictors.Count)];
        Observation = factors[0].GetKind() is { } kind ? Observation.Of(kind, factors[0].ParameterValues()) : null;
        (double centre, Unit) = Observation is { IsNoise: true } ? ScaleOfY(factors, counts) : (0, 1);

        // With nearly as many columns as rows, each is explained by the others through chance alone.
        bool hasRoom = 2 * p <= Vectors.Sum(counts);
        Priors = [.. Enumerable.Range(0, p).Select(j =>
            priorSd is { } sd ? new CoefficientPrior(0, sd, 0)
            : j == 0 && Survey.HasIntercept ? new CoefficientPrior(centre, InterceptUnits * Unit, 0)
            : new CoefficientPrior(
                0,
                EffectUnits * Unit * Math.Sqrt(hasRoom ? Survey.Inflation[j] : 1)
                    / (Survey.Spreads[j] > 0 ? Survey.Spreads[j] : Math.Max(1, Math.Abs(Survey.Means[j]))),
                isFilled[j] ? Survey.Means[j] : 0))];
        FirstLevels =
            [p, .. predictors.Effects.Select((_, g) => p + predictors.Effects[..(g + 1)].Sum(e => e.LevelCount))];
        (design, Origin) = (RowsOf(predictors), OriginOf(predictors));

        // The group with the most levels is eliminated first.
        int[] ranks =
            [.. new int[p], .. predictors.Effects.SelectMany(e => Enumerable.Repeat(-e.LevelCount, e.LevelCount))];
        bool isDense =
            predictors.Effects.Length == 0 && isFilled.Count(filled => filled) >= Math.Max(ManyColumns, p / 4);
        projection = isDense ? null : new Projection(design, ranks);
    }

    public Predictors Predictors { get; }

    public ColumnSurvey Survey { get; }

    /// <summary>What the factors observe; null if they do not say.</summary>
    public Observation? Observation { get; }

    /// <summary>A typical change of the linear predictor: the sd of y where that is on its scale, or else 1.</summary>
    public double Unit { get; }

    public CoefficientPrior[] Priors { get; }

    /// <summary>The first weight of each random effect, and then the number of weights.</summary>
    public int[] FirstLevels { get; }

    public double[] Origin { get; }

    public GaussianPart Part(double[] sds) => projection is null
        ? new LowRankPrior(Root(sds), Origin)
        : new ProjectedPrior(projection, design.Scaled(Scales(sds)).Values, Origin);

    /// <summary>q of the standard normals z behind a random effect's levels.</summary>
    public IEnumerable<(double Mean, double Variance)> LevelsOf(Posterior posterior, int effect)
    {
        Weights weights = posterior.Weights!;
        return Enumerable.Range(FirstLevels[effect], FirstLevels[effect + 1] - FirstLevels[effect])
            .Select(j => (weights.Mean(j), weights.Covariance(j, j)));
    }

    public Linear Rows(Predictors rows, double[] sds)
    {
        // A new level has only its prior, which is independent of everything that was seen.
        var unseen = new double[rows.Count];
        foreach (var (effect, sd) in rows.Effects.Zip(sds))
        {
            for (int i = 0; i < unseen.Length; i++)
            {
                unseen[i] += effect.Levels[i] < 0 ? Math.Pow(sd * (effect.Slopes?[i] ?? 1), 2) : 0;
            }
        }

        return new Linear(RowsOf(rows).Scaled(Scales(sds)), OriginOf(rows), unseen);
    }

    /// <summary>The coefficients of the raw columns, and then the levels of each random effect.</summary>
    public Linear Weights(double[] sds)
    {
        SparseRows rows = SparseRows.Of(design.Width, design.Width, (weight, take) =>
        {
            take(weight, 1);
            for (int j = 1; weight == 0 && j < Priors.Length; j++)
            {
                if (Priors[j].Centre != 0)
                {
                    take(j, -Priors[j].Centre);
                }
            }
        });
        double[] mean = [.. Priors.Select(prior => prior.Mean), .. new double[design.Width - Priors.Length]];
        return new Linear(rows.Scaled(Scales(sds)), mean, new double[design.Width]);
    }

    /// <summary>F with K = F Fᵀ.</summary>
    public Block<double> Root(double[] sds) => design.Scaled(Scales(sds)).ToBlock();

    private double[] Scales(double[] sds) =>
    [
        .. Priors.Select(prior => prior.Sd),
        .. Predictors.Effects.SelectMany((effect, g) => Enumerable.Repeat(sds[g], effect.LevelCount)),
    ];

    private double[] OriginOf(Predictors rows) => Priors is [{ Mean: not 0 and var intercept }, ..]
        ? [.. rows.Offset.Select((offset, i) => offset + intercept * rows.Columns[i, 0])]
        : rows.Offset;

    /// <summary>A slope of zero is stored too, so that all the effects of a level have the same rows.</summary>
    private SparseRows RowsOf(Predictors rows) => SparseRows.Of(rows.Count, FirstLevels[^1], (i, take) =>
    {
        for (int j = 0; j < Priors.Length; j++)
        {
            if (isFilled[j] || rows.Columns[i, j] != 0)
            {
                take(j, rows.Columns[i, j] - Priors[j].Centre * rows.Columns[i, 0]);
            }
        }

        for (int g = 0; g < rows.Effects.Length; g++)
        {
            if (rows.Effects[g].Levels[i] is >= 0 and int level)
            {
                take(FirstLevels[g] + level, rows.Effects[g].Slopes?[i] ?? 1);
            }
        }
    });

    /// <summary>The mean and the sd of y less the offset. Without an intercept they are taken about zero.</summary>
    private (double Centre, double Unit) ScaleOfY(Factor[] factors, double[] counts)
    {
        double[] y = [.. factors.Select((factor, i) =>
            factor.GetKind()?.IndexOf(ParameterRole.Observation) is >= 0 and int index
                ? factor.ParameterValues()[index] - Predictors.Offset[i]
                : 0)];
        double total = Vectors.Sum(counts), centre = Survey.HasIntercept ? Vectors.Dot(y, counts) / total : 0;
        double spread = Math.Sqrt(y.Zip(counts, (value, count) => count * Math.Pow(value - centre, 2)).Sum() / total);
        return (centre, spread > 0 ? spread : Math.Max(1, Math.Abs(centre)));
    }
}
