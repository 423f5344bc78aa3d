using System.CommandLine;
using Wick.Cli.Output;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary><c>wick predict</c>: the predictions of a saved model.</summary>
internal sealed class PredictCommand : WickCommand
{
    private readonly Argument<string> model = new("MODEL") { Description = "A file that --save wrote." };
    private readonly Argument<string?> data = new("NEW")
    {
        Description = "A table with the same features. Means, draws and residuals need none.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly QuestionFlags questions = new(hasFormula: true);
    private readonly Option<int?> seed = Flags.Whole("--seed", "The seed of draws (default: the fit's).", int.MinValue);
    private readonly ReadingFlags reading = new();
    private readonly Option<string?> output =
        Flags.Text("--output", "FILE.csv", "Write a table with a row for each prediction.");
    private readonly Option<bool> json = Flags.Json();

    public PredictCommand()
        : base(
            "predict",
            "Predict the rows of a table from a saved model.",
            "wick predict examples/moons_model.json examples/moons_new.csv --output predictions.csv")
    {
        Add(model);
        Add(data);
        AddAll([.. reading.All, .. questions.All, seed, output, json]);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        (string modelPath, string? dataPath) = (arguments.GetRequiredValue(model), arguments.GetValue(data));
        Questions wanted = questions.Read(arguments) with { Seed = arguments.GetValue(seed) };
        if (dataPath is null && wanted.IsEmpty)
        {
            throw new WickException("predict needs NEW, a table to predict, or a question such as --means.");
        }

        string? outputPath = arguments.GetValue(output);
        OutputFile.Check(outputPath, modelPath, dataPath);
        InputFile file = terminal.Read(modelPath);
        InputFile? rows = dataPath is null ? null : terminal.Read(dataPath);
        using ProgressBar progress = terminal.StartProgress();
        var saved = SavedModel.Read(file.Utf8, file.Name, terminal.ShowsProgress ? progress : null, terminal.Token);
        NewData? newData = rows is null ? null : saved.Fit.Code(
            TableReader.Read(rows, reading.ReadOptions(arguments)), reading.Apply(arguments, saved.Reading),
            terminal.Warn, wanted.Population);
        Forecast? forecast = newData is null ? null : saved.Fit.Predict(newData, terminal.Warn, terminal.Token);
        var answers = new Answers(saved.Fit, wanted, newData, terminal.Token);
        string Csv() => AnswersReport.ToCsv(answers, saved.Fit) ?? forecast!.ToCsv();
        if (!InferenceCommand.Deliver(outputPath, Csv, terminal))
        {
            if (arguments.GetValue(json))
            {
                terminal.WriteJson(writer =>
                {
                    saved.WriteMembers(writer, forecast, FlagWording.Of);
                    answers.WriteMembers(writer);
                });
            }
            else
            {
                terminal.Write(AnswersReport.Add(Describe(saved, file.Name, forecast), answers));
            }
        }

        if (!saved.Result.Converged)
        {
            terminal.Warn("EP did not converge.");
        }

        return saved.Result.Converged ? ExitStatus.Done : ExitStatus.NotConverged;
    }

    private static Report Describe(SavedModel saved, string name, Forecast? forecast)
    {
        var (result, schema) = (saved.Result, saved.Fit.Data.Coding.Schema);
        string title = forecast is null ? "Estimates" : $"Predictions for {forecast.Data.Roles.Table.Name}";
        string trust = result.Verdict is { } verdict
            ? $", error estimate {EvidenceTable.Error(result.ErrorEstimate!.Value)}: "
                + $"the approximation is {ResultJson.NameOf(verdict)}"
            : "";
        TextTable summary = new TextTable()
            .Row("model", $"{saved.Kind} of {SafeText.Shortened(schema.Source, Answer.LongestLabel)}")
            .Row("factor", saved.Fit.Target.Describe(schema.Gives))
            .Row("log evidence", $"{EvidenceTable.Log(result.LogZ)}{trust}");
        Report report = new Report(FlagWording.Of).Heading($"{title} from {name}")
            .Add(forecast?.Scores is { } scores ? summary.Row("scores", scores.ToString()) : summary);
        if (forecast is not null)
        {
            ForecastReport.Add(report, forecast);
        }

        return report;
    }
}
