using System.CommandLine;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Data.Text;

namespace Wick.Cli.Commands;

/// <summary><c>wick glm</c>: a regression or a mixed model of a table.</summary>
internal sealed class GlmCommand() : ModelCommand(
    "glm",
    "Regression and mixed models from a formula, with a corrected evidence.",
    "A table with a row for each observation.",
    ModelFlags.OfFormula(),
    "wick glm examples/trial.csv --formula \"cured ~ arm * week + (1 | clinic/patient)\" --factor logistic",
    "wick glm examples/trial.csv --formula \"cured ~ week + (week || patient)\" --output effects.csv",
    "wick glm examples/moons.csv --loo --plot forest.svg")
{
    protected override ExitStatus Run(
        InputFile file, ModelDescription description, ParseResult arguments, Terminal terminal, Fitter fit) =>
        RunOne(arguments, terminal, options => fit(file, description, Model.OfFormula, options));
}
