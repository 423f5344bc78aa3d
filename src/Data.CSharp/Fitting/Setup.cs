using Wick.Data.Columns;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Terms;
using Wick.Numeric;
using Wick.Numeric.Dense;
using Wick.Numeric.Fitting;
using Wick.Numeric.Inference;
using Wick.Numeric.Learning;
using Wick.Numeric.Terms;

namespace Wick.Data.Fitting;

/// <summary>Terms on coded rows: all that a fit needs, whether from a table or from a saved model.</summary>
internal sealed class Setup
{
    /// <param name="data">The training rows.</param>
    /// <param name="design">The terms.</param>
    /// <param name="rows">The features of those rows, with names for their cells.</param>
    /// <exception cref="WickException">The terms do not suit the rows.</exception>
    public Setup(TrainingData data, DesignCode design, FeatureRows rows)
    {
        (Data, Design) = (data, design);
        int[] Levels(IEnumerable<int> points) => [.. points.Select(i => (int)data.Targets![i])];
        if (data.Target.Code is { Form: TargetForm.Multinomial, Levels.Count: var classes })
        {
            int[] points = Repeats = Repeated(classes);
            CodedFeature[] features = [.. rows.Features.Select(
                feature => feature with { Values = Array.ConvertAll(points, i => feature.Values[i]) })];
            rows = rows with { Features = features, Count = points.Length };
            Training = MulticlassProcess.TrainingOf(Levels(points), classes);
        }
        else
        {
            double[]? noiseScales = data.Likelihood.Columns.ContainsKey(ColumnRoles.Precision)
                ? Array.ConvertAll(data.Selection.Rows, data.Likelihood.NoiseScale)
                : null;
            Training = data.Factors.Length > 0
                ? new Training(new Likelihood(data.Factors, noiseScales)).Learning(data.Target.Learned)
                : new(CutPoints.Of(
                    Levels(Enumerable.Range(0, data.Count)), data.Target.Code.Levels!.Count, design.Formula is not null,
                    data.Target.Interval));
            Training = data.Selection.Weights is { } weights ? Training.WithPowers(weights) : Training;
        }

        Training = Training with { Offset = design.OffsetOf(rows) };
        Source = new TermSource(rows, Training.Counts, () => LatentUnits.Of(Training, design.HasIntercept))
        {
            Guess = Guesses(),
        };
        TermSource second = Source;
        if (design.Second is { } code)
        {
            var (predictor, units) = SecondFormula.Predictor(code, data, Source.Units);
            (Training, second) = (Training with { Second = predictor }, new(rows, Training.Counts, () => units));
        }

        Terms = [.. design.Terms.Select((term, t) => term.Create(t >= design.Second?.FirstTerm ? second : Source))];
    }

    public TrainingData Data { get; }

    public DesignCode Design { get; }

    public TermSource Source { get; }

    public Term[] Terms { get; }

    public Training Training { get; }

    /// <summary>For a multinomial model, the training row that each of its repeated points stands for.</summary>
    public int[]? Repeats { get; }

    /// <exception cref="WickException">There are two predictors, of which the caller expects one.</exception>
    public ModelRows RowsOf(FeatureRows rows) => Training.Second is { Link.Parameter.Name: var name }
        ? throw PairSolver.Refusal(name, "this is not available. Predict a table of the rows that matter instead.")
        : AllOf(rows);

    /// <summary>Rows whose predictions are stacked if there are two predictors.</summary>
    public ModelRows AllOf(FeatureRows rows) => new(
        [.. Design.Terms.Select(term => rows.IsPopulation && term.IsRandom
            ? new TermRows(Block<double>.Create(rows.Count, 0)) { IsZero = true }
            : term.RowsOf(rows, Source))],
        Design.OffsetOf(rows));

    /// <summary>Few terms ask for these, so nothing is worked out before one does.</summary>
    private Func<int, double> Guesses()
    {
        Lazy<(Factor[] Factors, LatentScale Scale)> found = new(
            () => (Training.Factors, LatentScale.AboutPriorMean(Training.Factors, Training.Offset!)));
        return i => found.Value.Scale.Tilt(found.Value.Factors[i], Training.Offset![i]).Offset;
    }

    /// <summary>
    /// Each row as often as it counts. A label has noise of its own, so a power would be another model.
    /// </summary>
    private int[] Repeated(int classes)
    {
        double[] counts = Data.Selection.Weights ?? [.. Data.Targets!.Select(_ => 1.0)];
        string? fault = Design.Terms is not [KernelCode { Inducing: null }]
            ? "A multinomial model has no sparse form. Leave out `Inducing`, or fit one class against the rest."
            : Array.Exists(counts, count => !double.IsInteger(count))
                ? "A multinomial model repeats each row, so its `Weights` must be whole numbers."
                : null;
        Hardware.RequireMemory(
            fault is null ? (int)Math.Min(int.MaxValue, counts.Sum() * (classes - 1)) : throw new WickException(fault));
        return [.. counts.SelectMany((count, i) => Enumerable.Repeat(i, (int)count))];
    }
}
