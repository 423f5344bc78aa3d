using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Assembly;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.Cli.Commands;

/// <summary><c>wick glm</c>: a regression or a mixed model of a table.</summary>
internal sealed class GlmCommand : InferenceCommand
{
    private readonly Argument<string> data = new("DATA") { Description = "A table with a row for each observation." };
    private readonly Option<string?> formula = Flags.Text(
        "--formula",
        "FORMULA",
        "As in R, with +, :, *, - 1, ., offset(…), (1 | g), (1 | a/b) and (x || g) "
            + "(default: the last column on all the others).");
    private readonly Option<double?> priorSd = Flags.Positive(
        "--prior-sd", "Give every raw coefficient the prior N(0, X²) (default: weak priors that suit the columns).");
    private readonly Option<string[]> groupSd = new("--group-sd")
    {
        HelpName = "NAME=X",
        Description = "Hold a random effect's sd fixed (default: learned). Repeat it for each.",
    };

    private readonly TableFlags table = new();

    public GlmCommand()
        : base(
            "glm",
            "Regression and mixed models from a formula, with a corrected evidence.",
            "wick glm examples/trial.csv --formula \"cured ~ arm * week + (1 | clinic/patient)\" --factor logistic",
            "wick glm examples/trial.csv --formula \"cured ~ week + (week || patient)\" --output effects.csv",
            "wick glm examples/moons.csv --loo --plot forest.svg") =>
        Declare(data, [formula, priorSd, groupSd, .. table.All]);

    protected override Option<string?>[] Outputs => [.. base.Outputs, table.Save];

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(data);
        CheckOutputs(arguments, path, arguments.GetValue(table.Predict));
        ModelDescription description = table.ReadDescription(arguments) with
        {
            Formula = arguments.GetValue(formula),
            PriorSd = arguments.GetValue(priorSd),
            GroupSd = arguments.Settings(groupSd, "patient=2"),
        };
        TableOptions reading = table.ReadOptions(arguments);
        InputFile file = terminal.Read(path);
        InputFile? newFile = arguments.GetValue(table.Predict) is { } newPath ? terminal.Read(newPath) : null;
        return RunOne(arguments, terminal, options =>
        {
            var model = new GlmModel(TableReader.Read(file, reading), description, terminal.Warn);
            NewData? newData = newFile is null
                ? null
                : model.Code(TableReader.Read(newFile, reading with { Sheet = null }), terminal.Warn);
            GlmFit fit = model.Fit(options, terminal.Token);
            return new GlmAnswer(
                fit, arguments.GetValue(table.LeaveOneOut) ? fit.LeaveOneOut() : null,
                newData is null ? null : fit.Solved.Predict(newData, terminal.Warn, terminal.Token));
        });
    }

    protected override bool WriteFiles(Answer answer, ParseResult arguments, Terminal terminal) =>
        Deliver(arguments.GetValue(table.Save), () => SavedModel.ToJson(((GlmAnswer)answer).Fit), terminal)
        | base.WriteFiles(answer, arguments, terminal);
}
