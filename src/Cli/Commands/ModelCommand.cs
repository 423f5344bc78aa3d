using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Rows;
using Wick.Data.Saving;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>A command that fits a model of a table, and answers what is asked of the fit.</summary>
internal abstract class ModelCommand : InferenceCommand
{
    private readonly Argument<string> data;
    private readonly ModelFlags model;
    private readonly QuestionFlags questions;
    private readonly ReadingFlags reading = new();
    private readonly Option<string?> save =
        Flags.Text("--save", "MODEL.json", "Write the fitted model, for wick predict.");
    private readonly Option<bool> leaveOneOut = Flags.Switch("--loo", "Score each point as predicted from the others.");

    private readonly Option<string?> predict =
        Flags.Text("--predict", "NEW.csv", "Predict the rows of a table with the same features.");

    protected ModelCommand(string name, string description, string table, ModelFlags model, params string[] examples)
        : base(name, description, examples)
    {
        (data, this.model) = (new("DATA") { Description = table }, model);
        questions = new QuestionFlags(model.HasFormula);
        Declare(data, [.. model.All, .. reading.All, save, leaveOneOut, predict, .. questions.All]);
    }

    /// <summary>Reads a table as a model, given where its warnings go.</summary>
    protected delegate Model Reader(Table table, ModelDescription description, Action<string> warn);

    /// <summary>Fits the model of a file.</summary>
    protected delegate Answer Fitter(
        InputFile file, ModelDescription description, Reader read, InferenceOptions options);

    protected override Option<string?>[] Outputs => [.. base.Outputs, save];

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(data);
        ModelDescription description = reading.Apply(arguments, model.Read(arguments));
        CheckOutputs(arguments, [path, arguments.GetValue(predict), .. description.Graph?.Values ?? []]);
        Questions wanted = questions.Read(arguments);
        TableOptions how = reading.ReadOptions(arguments);
        InputFile file = terminal.Read(path);
        InputFile? newFile = arguments.GetValue(predict) is { } newPath ? terminal.Read(newPath) : null;
        return Run(file, description, arguments, terminal, (source, asked, read, options) =>
        {
            Action<string> warn = source.Warn;
            Model described = read(TableReader.Read(source, how), asked, warn);
            NewData? newData = newFile is null
                ? null
                : described.Code(
                    TableReader.Read(newFile with { Warn = warn }, how with { Sheet = null }), warn, wanted.Population);
            Answers.Check(wanted, described.Setup, newData is not null);

            Analysis analysis = Extend(described.Fit(options, terminal.Token), arguments);
            bool areInReport = model.HasFormula && PrintsReport(arguments);
            Array.ForEach(areInReport ? [] : [.. analysis.Warnings], warn);
            analysis = arguments.GetValue(leaveOneOut) ? analysis.WithLeftOut() : analysis;
            Forecast? forecast = newData is null ? null : analysis.Fit.Predict(newData, warn, terminal.Token);
            return new FitAnswer(
                analysis with { Forecast = forecast },
                wanted.IsEmpty ? null : new Answers(analysis.Fit, wanted, newData, terminal.Token));
        });
    }

    protected abstract ExitStatus Run(
        InputFile file, ModelDescription description, ParseResult arguments, Terminal terminal, Fitter fit);

    /// <summary>Adds what only this command's flags ask for.</summary>
    protected virtual Analysis Extend(Analysis analysis, ParseResult arguments) => analysis;

    protected override bool WriteFiles(Answer answer, ParseResult arguments, Terminal terminal) =>
        Deliver(arguments.GetValue(save), () => ModelText.Write(ModelFile.Of(((FitAnswer)answer).Analysis)), terminal)
        | base.WriteFiles(answer, arguments, terminal);
}
