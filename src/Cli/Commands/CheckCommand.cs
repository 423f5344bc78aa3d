using System.CommandLine;
using Wick.Cli.Output;
using Wick.Cli.Shell;
using Wick.Compilation;
using Wick.Data.Json;

namespace Wick.Cli.Commands;

/// <summary><c>wick check</c>: property-based verification of a factor.</summary>
internal sealed class CheckCommand : WickCommand
{
    private readonly Argument<string> factor = FactorArgument.Create();
    private readonly Option<int?> cases = Flags.Whole("--cases", "Cases for each law (default 100).", 1, 1_000_000);
    private readonly Option<string[]> set = Flags.Set();
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<bool> json = Flags.Json();

    public CheckCommand()
        : base(
            "check",
            "Test a factor on random cavities and parameters, and show the simplest case that fails.",
            "wick check examples/noisy-label.factor",
            "wick check student-t --set nu=2 --cases 1000 --seed 7")
    {
        Add(factor);
        AddAll(cases, set, seed, json);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        Dictionary<string, double> parameters = arguments.Settings(set);
        FactorType type = FactorType.Load(arguments.GetRequiredValue(factor));
        CheckReport result =
            type.Check(arguments.GetValue(seed) ?? 0, arguments.GetValue(cases) ?? 100, parameters, terminal.Token);
        if (arguments.GetValue(json))
        {
            terminal.WriteJson(writer => CheckJson.Write(writer, type.Name, result));
        }
        else
        {
            terminal.Write(Describe(type.Name, result));
        }

        return result.Passed ? ExitStatus.Done : ExitStatus.CheckFailed;
    }

    private static Report Describe(string name, CheckReport result)
    {
        var table = new TextTable();
        foreach (LawResult law in result.Laws)
        {
            bool held = law.Counterexample is null;
            Cell outcome = held ? new("ok", Tone: Tone.Good) : new("FAILED", Tone: Tone.Bad);
            table.Row(outcome, law.Law, held ? $"{law.Cases} cases" : "");
        }

        Report report =
            new Report().Heading($"The factor {name} {(result.Passed ? "passes" : "fails")} its check").Add(table);
        IEnumerable<Counterexample> failures = result.Laws.Select(law => law.Counterexample).OfType<Counterexample>();
        foreach (Counterexample found in failures.DistinctBy(failure => failure.Problem))
        {
            IEnumerable<string> settings =
                found.Parameters.Select(entry => $" --set {entry.Key}={Cell.Number(entry.Value, "R")}");
            string cavity = $"--mean {Cell.Number(found.Mean, "R")} --variance {Cell.Number(found.Variance, "R")}";
            report.Heading($"Counterexample: {cavity}{string.Concat(settings)}").Paragraph(found.Problem);
        }

        foreach (string note in result.Notes)
        {
            report.Paragraph(note, Tone.Doubtful);
        }

        return report;
    }
}
