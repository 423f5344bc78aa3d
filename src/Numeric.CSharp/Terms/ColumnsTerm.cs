using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Terms;

/// <summary>Fixed columns, each with a coefficient. The weights are those of the centred columns.</summary>
internal sealed class ColumnsTerm : DesignTerm
{
    // The default sds of the intercept and of a column's effect, in units of the linear predictor. A logit of 5 takes
    // a chance of a half to 99%, so the data decide wherever they can.
    private const double InterceptUnits = 10;
    private const double EffectUnits = 5;

    /// <summary>
    /// A column is mostly zeros, and is kept sparse and so not centred, below this share of other rows.
    /// </summary>
    private const double LeastFilled = 0.05;

    private readonly bool[] isFilled;
    private Rotation rotation;

    /// <param name="columns">The columns. A first one of ones is the intercept.</param>
    /// <param name="names">What notes call them.</param>
    /// <param name="counts">How many times each row counts.</param>
    /// <param name="units">The scale of the linear predictor.</param>
    /// <param name="priorSd">The sd of every raw coefficient; null for priors that suit the columns.</param>
    public ColumnsTerm(Block<double> columns, string[] names, double[] counts, LatentUnits units, double? priorSd)
        : base(new TermRows(columns), units)
    {
        (Names, Survey) = (names, new ColumnSurvey(columns, counts));
        isFilled = [.. names.Select((_, j) => columns.Column(j).Count(0) <= (1 - LeastFilled) * columns.Rows)];

        // With nearly as many columns as rows, each is explained by the others through chance alone.
        bool hasRoom = 2 * names.Length <= Vectors.Sum(counts);
        Priors = [.. names.Select((_, j) =>
            priorSd is { } sd ? new CoefficientPrior(0, RequirePriorSd(sd), 0)
            : j == 0 && Survey.HasIntercept ? new CoefficientPrior(units.OfAll.Mean, InterceptUnits * units.OfAll.Sd, 0)
            : new CoefficientPrior(
                0,
                EffectUnits * units.OfAll.Sd * Math.Sqrt(hasRoom ? Survey.Inflation[j] : 1)
                    / (Survey.Spreads[j] > 0 ? Survey.Spreads[j] : Math.Max(1, Math.Abs(Survey.Means[j]))),
                isFilled[j] ? Survey.Means[j] : 0))];
        MayWiden = priorSd is null && names.Length > 0 && names.Length < columns.Rows;
        rotation = Rotation.None;
    }

    public string[] Names { get; }

    public ColumnSurvey Survey { get; }

    public CoefficientPrior[] Priors { get; private set; }

    /// <summary>Whether the priors are defaults, and there are rows enough for the data to replace them.</summary>
    public bool MayWiden { get; }

    /// <summary>The factor by which each default sd was widened; null if none was.</summary>
    public double[]? Widenings { get; private set; }

    /// <exception cref="WickException">The sd is not a number above zero.</exception>
    public static double RequirePriorSd(double sd) => sd > 0 && double.IsFinite(sd * sd) && sd * sd > 0
        ? sd
        : throw WickException.From($"`PriorSd` must be a finite number above 0, but is {sd}.");

    /// <summary>The same term with each prior sd times a factor.</summary>
    public ColumnsTerm Widened(IReadOnlyList<double> factors)
    {
        var wider = (ColumnsTerm)MemberwiseClone();
        wider.Widenings = [.. factors.Select((factor, j) => factor * (Widenings?[j] ?? 1))];
        wider.Priors = [.. Priors.Select((prior, j) => prior with { Sd = prior.Sd * factors[j] })];
        wider.rotation = Rotation.Of(
            [.. Survey.Collinear.SelectMany(tie => tie.Of.Append(tie.Column)).Distinct().Order()],
            j => [.. Enumerable.Range(0, Rows.Count).Select(i => wider.Entry(Rows.Numbers, i, j))]);
        return wider;
    }

    public override Linear At(TermRows rows, double[] values)
    {
        Block<double> columns = rows.Numbers;
        SparseRows centred = rotation.Apply(SparseRows.Of(rows.Count, Priors.Length, (i, take) =>
        {
            for (int j = 0; j < Priors.Length; j++)
            {
                if (isFilled[j] || columns[i, j] != 0)
                {
                    take(j, Entry(columns, i, j));
                }
            }
        }));
        return new Linear(
            centred,
            Priors is [{ Mean: not 0 and var mean }, ..]
                ? [.. columns.Column(0).ToArray().Select(x => mean * x)]
                : null);
    }

    /// <summary>The coefficients of the raw columns.</summary>
    public override Linear Effects(double[] values) => new(
        rotation.Apply(SparseRows.Of(Priors.Length, Priors.Length, (weight, take) =>
        {
            take(weight, Priors[weight].Sd);
            for (int j = 1; weight == 0 && j < Priors.Length; j++)
            {
                if (Priors[j].Centre != 0)
                {
                    take(j, -Priors[j].Centre * Priors[j].Sd);
                }
            }
        })),
        Array.ConvertAll(Priors, prior => prior.Mean));

    /// <summary>The coefficients of the centred columns, each over its prior sd and about its prior mean.</summary>
    public Linear Standardized() =>
        new(rotation.Apply(SparseRows.Of(Priors.Length, Priors.Length, (j, take) => take(j, 1))));

    public override IEnumerable<string> Notes(Factor[] factors, Func<Prediction[]> effects) =>
        CoefficientNotes.Of(this, factors, effects());

    private double Entry(Block<double> columns, int i, int j) =>
        (columns[i, j] - Priors[j].Centre * columns[i, 0]) * Priors[j].Sd;
}
