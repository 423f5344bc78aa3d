using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Wick.Cli.Output;
using Wick.Cli.Shell;
using Wick.Data.Json;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Cli.Commands;

/// <summary><c>wick pairings</c>: the counts of Wick pairings between two factors of two variables each.</summary>
internal sealed class PairingsCommand : WickCommand
{
    private const int HighestOrder = 40;

    private readonly Argument<string> order = new("L") { Description = $"The order, from 1 to {HighestOrder}." };
    private readonly Option<bool> json = Flags.Json();

    public PairingsCommand()
        : base(
            "pairings", "Count the Wick pairings C(β) of an order, exactly.", "wick pairings 3",
            "wick pairings 6 --json")
    {
        Add(order);
        AddAll(json);
    }

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string given = arguments.GetRequiredValue(order);
        if (!int.TryParse(given, CultureInfo.InvariantCulture, out int l) || l is < 1 or > HighestOrder)
        {
            throw new WickException($"The order must be a whole number from 1 to {HighestOrder}, but got '{given}'.");
        }

        IEnumerable<Pairing> pairings = Pairings.ofOrder(l, 2, 2);
        if (arguments.GetValue(json))
        {
            terminal.WriteJson(writer => writer.WriteObjects("pairings", pairings, pairing => Write(writer, pairing)));
            return ExitStatus.Done;
        }

        var table = new TextTable("α", "α′", "β", "C(β)");
        foreach (Pairing pairing in pairings)
        {
            table.Row(List(pairing.Alpha), List(pairing.AlphaPrime), List(Entries(pairing)),
                new Cell(Count(pairing), (double)pairing.Count));
        }

        terminal.Write(new Report()
            .Heading($"Wick pairings of order {l}")
            .Paragraph("β = (β11, β12, β21, β22) has row sums α and column sums α′, and C(β) = α! α′! / β!.")
            .Add(table));
        return ExitStatus.Done;
    }

    private static void Write(Utf8JsonWriter writer, Pairing pairing)
    {
        void WriteList(string key, IEnumerable<int> values) =>
            writer.WriteReals(key, [.. values.Select(n => (double)n)]);

        WriteList("alpha", pairing.Alpha);
        WriteList("alphaPrime", pairing.AlphaPrime);
        WriteList("beta", Entries(pairing));

        // Every digit, though the count may be too large for a double.
        writer.WritePropertyName("count");
        writer.WriteRawValue(Count(pairing));
    }

    private static IEnumerable<int> Entries(Pairing pairing) => pairing.Beta.SelectMany(row => row);

    private static string Count(Pairing pairing) => pairing.Count.ToString(CultureInfo.InvariantCulture);

    private static string List(IEnumerable<int> values) => $"({string.Join(", ", values)})";
}
