using System.CommandLine;
using Wick.Cli.Output;
using Wick.Cli.Shell;
using Wick.Compilation.Compiling;
using Wick.Data.Json;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Cli.Commands;

/// <summary><c>wick derive</c>: a factor's formulas as text or LaTeX, or its C#.</summary>
internal sealed class DeriveCommand : WickCommand
{
    private const string TwoSpins = "two-spin";
    private const string Moments = "moments";

    private readonly Argument<string> factor =
        FactorArgument.Create($"{TwoSpins} (joint cumulants), {Moments} (cumulants from moments), ");
    private readonly Option<int?> order =
        Flags.Whole("--order", "The highest order (default 4). C# has every order up to 8.", 1, Limits.PrintedOrder);
    private readonly Option<string?> format =
        Flags.Choice("--format", "What to print (default text).", "text", "latex", "csharp");
    private readonly Option<string?> space =
        Flags.Text("--namespace", "NAME", "The namespace of the C# (default Wick.Factors).");
    private readonly Option<string?> output = Flags.Text("--output", "FILE", "Write to this file.");
    private readonly Option<bool> json = Flags.Json();

    public DeriveCommand()
        : base(
            "derive",
            "Derive a factor's cumulants, as formulas or as C# for your own project.",
            "wick derive probit --order 6",
            "wick derive two-spin --format latex",
            "wick derive examples/laplace.factor --format csharp --output LaplaceFactor.cs")
    {
        Add(factor);
        AddAll(order, format, space, output, json);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string subject = arguments.GetRequiredValue(factor), chosen = arguments.GetValue(format) ?? "text";
        int highest = arguments.GetValue(order) ?? 4;
        string? path = arguments.GetValue(output);
        OutputFile.Check(path, subject);

        FormulaSheet? sheet = chosen == "csharp" ? null : Derive(subject, highest);
        string text = sheet is null ? Generate(subject, highest, arguments.GetValue(space) ?? "Wick.Factors")
            : chosen == "latex" ? sheet.ToLatex() : sheet.ToText();
        if (path is not null)
        {
            OutputFile.Write(path, text);
        }

        if (!arguments.GetValue(json))
        {
            terminal.Write(path is null ? text : "");
            return ExitStatus.Done;
        }

        terminal.WriteJson(writer =>
        {
            writer.WriteString("format", chosen);
            writer.WriteString("source", text);
            writer.WriteObjects("formulas", sheet?.Formulas ?? [], formula =>
            {
                writer.WriteString("name", formula.Name);
                writer.WriteString("text", formula.Text);
                writer.WriteString("latex", formula.Latex);
            });
        });
        return ExitStatus.Done;
    }

    private static FormulaSheet Derive(string subject, int order) => subject switch
    {
        TwoSpins => Formulas.twoSpins(order),
        Moments => Formulas.moments(order),
        _ => FactorText.Find(subject).Use(file => file.Derive(order)),
    };

    private static string Generate(string subject, int order, string space)
    {
        int most = subject == TwoSpins ? Limits.CompiledPairOrder : Limits.CompiledOrder;
        if (order > most)
        {
            throw new WickException(
                $"C# is generated up to order {most}, not {order}. Higher orders can be printed as text or LaTeX.");
        }

        try
        {
            return subject switch
            {
                TwoSpins => Formulas.twoSpinsInCSharp(space),
                Moments => Formulas.momentsInCSharp(space),
                _ => FactorText.Find(subject).Use(file => file.ToCSharp(space)),
            };
        }
        catch (FormatException fault)
        {
            throw new WickException($"--namespace cannot be '{space}'. {fault.Message}", fault);
        }
    }
}
