using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Dense;
using Wick.Numeric.Factors.Observations;
using Wick.Numeric.Fitting;
using Wick.Numeric.Inference;
using Wick.Numeric.Propagation;

namespace Wick.Data.Targets;

/// <summary>Turns the latent function at a table's rows into predictions of the target. It is safe to share.</summary>
internal sealed class Responder
{
    // A thread takes this many rows at a time, each of which costs about these operations of a matrix product.
    private const int RowsInTask = 16;
    private const double RowOperations = 1e4;

    private readonly RowFactors likelihood;
    private readonly Observation? observation;
    private readonly double[] weights;

    /// <summary>The likelihood in each solution, and then at the best values.</summary>
    private readonly (RowFactors Rows, Factor[] Levels, Lazy<Observation?> Observation)[] solutions;

    // What the response is measured in: the levels' own numbers, or else their places from 0.
    private readonly double[] levelValues = [];

    /// <param name="rows">What makes the rows' factors.</param>
    /// <param name="target">The values that were learned.</param>
    /// <param name="row">A row with all its parameters; null if the table lacks some, and only x is predicted.</param>
    public Responder(RowFactors rows, TargetMixture target, int? row)
    {
        (likelihood, weights, Level) = (rows with { Model = target.Best }, target.Weights, target.Level);
        var made = target.OfEach.Append(target.Best).Distinct().ToDictionary(model => model, model =>
            (rows with { Model = model }, model.LevelFactors(),
                new Lazy<Observation?>(() => row is null ? null : (rows with { Model = model }).Observe(row.Value))));
        solutions = [.. target.OfEach.Append(target.Best).Select(model => made[model])];
        observation = solutions[^1].Observation.Value;
        Levels = Code.Levels;
        if (Code.Classes is { } classes)
        {
            Levels = observation?.Type == ObservationType.Label ? [classes.NegativeName, classes.PositiveName] : null;
            levelValues = [0, 1];
        }
        else if (Levels is not null)
        {
            double[] numbers = [.. Levels.Select(level => NumberText.TryParse(level, out double y) ? y : double.NaN)];
            bool rise = numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);
            levelValues = rise ? numbers : [.. Levels.Select((_, place) => (double)place)];
        }
        else if (observation is { HasResponse: true, Levels: { } own } && likelihood.Columns.Count == 0)
        {
            (Levels, levelValues) = ([.. own.Select(NumberText.Exact)], [.. own]);
        }
    }

    /// <summary>The names that go with the probabilities; null if the target has no list of them.</summary>
    public IReadOnlyList<string>? Levels { get; }

    /// <summary>Whether rows get a mean and an interval of y.</summary>
    public bool HasResponse => solutions[^1].Levels.Length > 0
        || (Code.Classes is null ? observation?.HasResponse == true : Levels is not null);

    /// <summary>Whether y is a time, whose rows get a survival curve.</summary>
    public bool HasSurvival => observation is { IsSurvivalTime: true, HasResponse: true };

    /// <summary>The probability of an interval.</summary>
    public double Level { get; }

    /// <summary>Whether y is a whole number, so that each value has a probability.</summary>
    public bool IsWhole => observation is { HasResponse: true, Type: not ObservationType.Real };

    public TargetCode Code => likelihood.Model.Code;

    private ParameterLink? Link => likelihood.Model.Link;

    /// <summary>The place of an observed y among the levels.</summary>
    public int PlaceOf(double y) =>
        Code.Levels is not null ? (int)y : Code.Classes is not null ? (y == 1 ? 1 : 0) : Array.IndexOf(levelValues, y);

    /// <summary>An observed y in the units of the response.</summary>
    public double ValueOf(double y) => Levels is null || PlaceOf(y) < 0 ? y : levelValues[PlaceOf(y)];

    /// <summary>Describes many rows from each solution's predictions, on all cores if that is worth it.</summary>
    public RowPrediction[] Describe(Prediction[][] ofEach, int[] rows, CancellationToken token)
    {
        var described = new RowPrediction[rows.Length];
        Workers.ForRanges(rows.Length, RowsInTask, RowOperations * rows.Length * ofEach.Length, (from, to) =>
        {
            token.ThrowIfCancellationRequested();
            for (int i = from; i < to; i++)
            {
                Prediction[] parts = Array.ConvertAll(ofEach, own => own[i]);
                described[i] = Describe(new RowPrediction
                {
                    Row = rows[i],
                    Latent = Prediction.Mix(weights, parts),
                    Parts = parts,
                    Nodes = Link is null ? null : Array.ConvertAll(ofEach, own => SecondPredictor.Nodes(Link, own, i)),
                });
            }
        });
        return described;
    }

    /// <summary>Describes one latent value, with the best values of the factor's parameters.</summary>
    public RowPrediction Describe(Prediction latent, int row) =>
        Describe(new RowPrediction { Row = row, Latent = latent });

    /// <summary>The log probability, or density, of a y in a row that was described.</summary>
    public double LogPredictive(RowPrediction row, double y) => row.Classes?.LogProbabilities[(int)y]
        ?? PartsOf(row).Aggregate(double.NegativeInfinity, (sum, part) => FactorMath.LogSum(
            sum,
            part.LogWeight + part.Latent.LogPredictive(solutions[part.Solution].Levels is var levels && levels is []
                ? part.Rows.Factors([row.Row], _ => y)[0]
                : levels[(int)y]),
            1));

    /// <summary>The distribution of a y that is a number, in a row that has a latent value.</summary>
    public MixedResponse DistributionOf(RowPrediction row) => new([.. PartsOf(row).SelectMany(
        part => part.Latent.Components,
        (part, own) => (
            solutions[part.Solution].Observation.Value!, part.Rows.Values(row.Row),
            own with { LogWeight = own.LogWeight + part.LogWeight }))]);

    public RowPrediction Describe(ClassPrediction classes, int row) =>
        WithLevels(new RowPrediction { Row = row, Classes = classes }, classes.Probabilities);

    private IEnumerable<(int Solution, double LogWeight, Prediction Latent, RowFactors Rows)> PartsOf(
        RowPrediction row) =>
        Link is null
            ? row.Parts?.Select((part, m) => (m, Math.Log((row.Shares ?? weights)[m]), part, solutions[m].Rows))
                ?? [(weights.Length, 0, row.Latent!.Value, solutions[^1].Rows)]
            : row.Nodes?.SelectMany((nodes, m) => nodes.Select(node => (
                m, Math.Log(weights[m]) + node.LogWeight, node.Latent, solutions[m].Rows with
                {
                    Model = solutions[m].Rows.Model.With(
                        new Dictionary<string, double> { [Link.Parameter.Name] = node.Value }),
                })))
                ?? throw PairSolver.Refusal(Link.Parameter.Name, "y is predicted only for the rows of a table.");

    private RowPrediction Describe(RowPrediction row)
    {
        // 1 − 0.95 is not quite 0.05.
        double tail = Math.Round((1 - Level) / 2, 15);
        Response OfLevels(IReadOnlyList<double> values, IEnumerable<double> ys) =>
            Response.OfProbabilities(values, [.. ys.Select(y => Math.Exp(LogPredictive(row, y)))], tail);
        if (Code.Classes is { } classes)
        {
            double probability = Math.Exp(LogPredictive(row, 1));
            Response? labels = Levels is null ? null : Attempt(() => OfLevels(levelValues, [Code.NegativeLabel, 1]));
            return row with
            {
                Probability = probability,
                Label = probability > 0.5 ? classes.PositiveName : classes.NegativeName,
                Response = labels,
                Probabilities = labels?.Probabilities,
            };
        }

        Response? response = !HasResponse || !likelihood.IsComplete(row.Row) ? null : Attempt(() =>
            observation is null ? OfLevels(levelValues, levelValues.Select((_, place) => (double)place))
            : Link is null && row.Parts is not { Length: > 1 } && tail == Response.Tail
                ? row.Latent!.Value.ToResponse(observation, likelihood.Values(row.Row))
            : (likelihood.Columns.Count == 0 ? observation : likelihood.Observe(row.Row)!).Levels is { } own
                ? OfLevels(own, own)
            : DistributionOf(row).ToResponse(tail));
        return WithLevels(row with { Response = response }, Levels is null ? null : response?.Probabilities);
    }

    /// <summary>Whether a row's y is only a limit on a time, which cannot be compared with its prediction.</summary>
    public bool IsCensored(int row) => HasSurvival && likelihood.IsCensored(row);

    /// <summary>A prediction with its probability of outlasting each time, if it has a response.</summary>
    public RowPrediction WithSurvival(RowPrediction row, double[] times) =>
        row.Response is not null && DistributionOf(row) is var y
            ? row with { Survival = [.. times.Select(time => Math.Max(0, 1 - y.AtMost(time)))] }
            : row;

    /// <summary>Far from the data a response may be beyond the factor's range; the caller counts such rows.</summary>
    private static Response? Attempt(Func<Response> respond)
    {
        try
        {
            return respond();
        }
        catch (WickException)
        {
            return null;
        }
    }

    private RowPrediction WithLevels(RowPrediction prediction, IReadOnlyList<double>? probabilities) => prediction with
    {
        Probabilities = probabilities,
        Label = probabilities is null ? null : Levels![probabilities.Index().MaxBy(entry => entry.Item).Index],
    };
}
