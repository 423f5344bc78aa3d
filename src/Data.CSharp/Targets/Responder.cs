using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>Turns the latent function at a table's rows into predictions of the target. It is safe to share.</summary>
internal sealed class Responder
{
    private const int RowsWorthSharing = 500;

    private readonly RowFactors likelihood;
    private readonly Observation? observation;
    private readonly Factor[] levelFactors;

    // What the response is measured in: the levels' own numbers, or else their places from 0.
    private readonly double[] levelValues = [];

    /// <param name="likelihood">The likelihood, with every value learned.</param>
    /// <param name="row">A row with all its parameters; null if the table lacks some, and only x is predicted.</param>
    public Responder(RowFactors likelihood, int? row)
    {
        (this.likelihood, levelFactors) = (likelihood, likelihood.Model.LevelFactors());
        observation = row is null ? null : likelihood.Observe(row.Value);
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
    public bool HasResponse => levelFactors.Length > 0
        || (Code.Classes is null ? observation?.HasResponse == true : Levels is not null);

    /// <summary>Whether y is a time, whose rows get a survival curve.</summary>
    public bool HasSurvival => observation is { IsSurvivalTime: true, HasResponse: true };

    public TargetCode Code => likelihood.Model.Code;

    /// <summary>The place of an observed y among the levels.</summary>
    public int PlaceOf(double y) =>
        Code.Levels is not null ? (int)y : Code.Classes is not null ? (y == 1 ? 1 : 0) : Array.IndexOf(levelValues, y);

    /// <summary>An observed y in the units of the response.</summary>
    public double ValueOf(double y) => Levels is null || PlaceOf(y) < 0 ? y : levelValues[PlaceOf(y)];

    /// <summary>Describes many rows, on all cores if they are enough to be worth it.</summary>
    public RowPrediction[] Describe(IReadOnlyList<Prediction> latent, int[] rows, CancellationToken token)
    {
        var described = new RowPrediction[rows.Length];
        var options = new ParallelOptions
        {
            CancellationToken = token,
            MaxDegreeOfParallelism = rows.Length < RowsWorthSharing ? 1 : Environment.ProcessorCount,
        };
        try
        {
            Parallel.For(0, rows.Length, options, i => described[i] = Describe(latent[i], rows[i]));
        }
        catch (AggregateException failure) when (failure.InnerException is WickException first)
        {
            throw new WickException(first.Message, first);
        }

        return described;
    }

    public RowPrediction Describe(Prediction latent, int row)
    {
        var prediction = new RowPrediction { Row = row, Latent = latent };
        if (Code.Classes is { } classes)
        {
            Factor[] both = likelihood.Factors([row, row], i => i == 0 && Levels is not null ? Code.NegativeLabel : 1);
            double probability = Math.Exp(latent.LogPredictive(both[1]));
            Response? labels = Levels is null ? null : Attempt(() => latent.ToResponseOfLevels(levelValues, both));
            return prediction with
            {
                Probability = probability,
                Label = probability > 0.5 ? classes.PositiveName : classes.NegativeName,
                Response = labels,
                Probabilities = labels?.Probabilities,
            };
        }

        Response? response = !HasResponse || !likelihood.IsComplete(row) ? null : Attempt(() => observation is null
            ? latent.ToResponseOfLevels(levelValues, levelFactors)
            : latent.ToResponse(observation, likelihood.Values(row)));
        return WithLevels(prediction with { Response = response }, Levels is null ? null : response?.Probabilities);
    }

    public RowPrediction Describe(ClassPrediction classes, int row) =>
        WithLevels(new RowPrediction { Row = row, Classes = classes }, classes.Probabilities);

    /// <summary>Whether a row's y is only a limit on a time, which cannot be compared with its prediction.</summary>
    public bool IsCensored(int row) => HasSurvival && likelihood.IsCensored(row);

    /// <summary>A prediction with its probability of outlasting each time, if it has a response.</summary>
    public RowPrediction WithSurvival(RowPrediction row, double[] times) => row.Response is null ? row : row with
    {
        Survival = observation!.Survival(row.Latent!.Value.Components, times, likelihood.Values(row.Row)).AsReadOnly(),
    };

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
