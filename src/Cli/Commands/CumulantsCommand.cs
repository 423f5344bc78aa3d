using System.CommandLine;
using Wick.Cli.Output;
using Wick.Cli.Shell;
using Wick.Data.Json;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary><c>wick cumulants</c>: log Z and the cumulants of one tilted distribution.</summary>
internal sealed class CumulantsCommand : WickCommand
{
    private readonly Argument<string> factor = FactorArgument.Create();
    private readonly Option<double?> mean = Flags.Finite("--mean", "The cavity's mean (default 0).");
    private readonly Option<double?> variance = Flags.Positive("--variance", "The cavity's variance (default 1).");
    private readonly Option<int?> order =
        Flags.Whole("--order", "The highest order (default 4).", 1, Symbolic.Limits.CompiledOrder);
    private readonly Option<string[]> set = Flags.Set();
    private readonly Option<bool> json = Flags.Json();

    public CumulantsCommand()
        : base(
            "cumulants",
            "Compute log Z and the cumulants of a factor times a Gaussian.",
            "wick cumulants probit --set y=1 --mean -30 --variance 4 --order 6",
            "wick cumulants examples/laplace.factor --set y=0.5 --json")
    {
        Add(factor);
        AddAll(mean, variance, order, set, json);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        var choice = new FactorChoice(arguments.GetRequiredValue(factor), arguments.Settings(set));
        choice.Require(_ => false, "once for each parameter");
        Factor tilted = choice.Create(_ => null);
        double m = arguments.GetValue(mean) ?? 0, v = arguments.GetValue(variance) ?? 1;
        double[] cumulants = new double[arguments.GetValue(order) ?? 4];
        double logZ = tilted.Tilt(m, v, cumulants);
        bool hasMass = !double.IsNegativeInfinity(logZ);
        if (arguments.GetValue(json))
        {
            terminal.WriteJson(writer =>
            {
                writer.WriteReal("logZ", logZ);
                writer.WriteReals("cumulants", hasMass ? cumulants : null);
            });
            return ExitStatus.Done;
        }

        Report report = new Report()
            .Heading($"{tilted} times a Gaussian with mean {Cell.Number(m)} and variance {Cell.Number(v)}")
            .Add(new TextTable().Row("log Z", Cell.Number(logZ, "g15")));
        terminal.Write(hasMass
            ? report.Add(Tabulate(cumulants))
            : report.Paragraph("The factor has no mass, so there are no cumulants."));
        return ExitStatus.Done;
    }

    private static TextTable Tabulate(double[] cumulants)
    {
        var table = new TextTable("order", "cumulant", "standardized");
        for (int l = 1; l <= cumulants.Length; l++)
        {
            double? standardized = l > 2 ? cumulants[l - 1] / Math.Pow(cumulants[1], l / 2.0) : null;
            table.Row(l, Cell.Number(cumulants[l - 1], "g12"), Cell.Number(standardized));
        }

        return table;
    }
}
