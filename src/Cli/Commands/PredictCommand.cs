using System.CommandLine;
using Wick.Cli.Output;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.Cli.Commands;

/// <summary><c>wick predict</c>: the predictions of a saved model.</summary>
internal sealed class PredictCommand : WickCommand
{
    private readonly Argument<string> model = new("MODEL") { Description = "A file that --save wrote." };
    private readonly Argument<string> data = new("NEW") { Description = "A table with the same features." };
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
        AddAll([.. reading.All, output, json]);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        (string modelPath, string dataPath) = (arguments.GetRequiredValue(model), arguments.GetRequiredValue(data));
        string? outputPath = arguments.GetValue(output);
        OutputFile.Check(outputPath, modelPath, dataPath);
        InputFile file = terminal.Read(modelPath), rows = terminal.Read(dataPath);
        using ProgressBar progress = terminal.StartProgress();
        var saved = SavedModel.Read(file.Utf8, file.Name, terminal.ShowsProgress ? progress : null, terminal.Token);
        var newData = new NewData(
            TableReader.Read(rows, reading.ReadOptions(arguments)), reading.Apply(arguments, saved.Reading),
            saved.Fit.Data.Coding, saved.Fit.Data.Target, terminal.Warn);
        Forecast forecast = saved.Fit.Predict(newData, terminal.Warn, terminal.Token);
        if (!InferenceCommand.Deliver(outputPath, forecast.ToCsv, terminal))
        {
            if (arguments.GetValue(json))
            {
                terminal.WriteJson(writer => saved.WriteMembers(writer, forecast, FlagWording.Of));
            }
            else
            {
                terminal.Write(Describe(saved, file.Name, forecast));
            }
        }

        if (!saved.Result.Converged)
        {
            terminal.Warn("EP did not converge.");
        }

        return saved.Result.Converged ? ExitStatus.Done : ExitStatus.NotConverged;
    }

    private static Report Describe(SavedModel saved, string name, Forecast forecast)
    {
        var (result, schema) = (saved.Result, saved.Fit.Data.Coding.Schema);
        string table = forecast.Data.Roles.Table.Name;
        string trust = result.Verdict is { } verdict
            ? $", error estimate {EvidenceTable.Error(result.ErrorEstimate!.Value)}: "
                + $"the approximation is {ResultJson.NameOf(verdict)}"
            : "";
        TextTable summary = new TextTable()
            .Row("model", $"{saved.Kind} of {SafeText.Shortened(schema.Source, Answer.LongestLabel)}")
            .Row("factor", saved.Fit.Target.Describe(schema.Gives))
            .Row("log evidence", $"{EvidenceTable.Log(result.LogZ)}{trust}");
        Report report = new Report(FlagWording.Of).Heading($"Predictions for {table} from {name}")
            .Add(forecast.Scores is { } scores ? summary.Row("scores", scores.ToString()) : summary);
        ForecastReport.Add(report, forecast);
        return report;
    }
}
