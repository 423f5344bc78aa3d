using System.CommandLine;
using Wick.Data;

namespace Wick.Cli.Commands;

/// <summary>The flags that ask something of a fit, live or saved.</summary>
/// <param name="hasFormula">Whether the model may have coefficients and random effects.</param>
internal sealed class QuestionFlags(bool hasFormula)
{
    private readonly Option<string?> means =
        Flags.Text("--means", "F|F:G", "Give the marginal means of these levels, and all their differences.");
    private readonly Option<string[]> combinations =
        Flags.Repeated("--combination", "SUM", "Estimate a sum of coefficients, such as \"b - 0.5 * c\".");
    private readonly Option<bool> population = Flags.Switch("--population", "Predict with the random effects at 0.");
    private readonly Option<int?> draws = Flags.Whole("--draws", "Give N joint draws from the posterior.", 1);
    private readonly Option<bool> residuals =
        Flags.Switch("--residuals", "Give each row's quantile residual, as predicted from the others.");
    private readonly Option<bool> meanIntervals =
        Flags.Switch("--mean-intervals", "Give the mean of each predicted row an interval.");

    public Option[] All => hasFormula
        ? [means, combinations, population, draws, residuals, meanIntervals]
        : [draws, residuals, meanIntervals];

    public Questions Read(ParseResult arguments) => new()
    {
        Means = hasFormula ? arguments.GetValue(means) : null,
        Combinations = (hasFormula ? arguments.GetValue(combinations) : null) ?? [],
        Population = hasFormula && arguments.GetValue(population),
        Draws = arguments.GetValue(draws) ?? 0,
        Residuals = arguments.GetValue(residuals),
        MeanIntervals = arguments.GetValue(meanIntervals),
    };
}
