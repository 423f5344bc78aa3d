using System.CommandLine;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Spins;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary><c>wick ising</c>: log Z and the magnetizations of a network of binary variables.</summary>
internal sealed class IsingCommand : InferenceCommand
{
    private readonly Argument<string> model = new("MODEL")
    {
        Description =
            "JSON with J and theta, .jsonl, UAI, libDAI .fg, dimod JSON or COO, a Gset graph, or J as a table.",
    };

    private readonly Option<string?> structure =
        Flags.Choice(
            "--structure", "What EP treats exactly (default: auto, and exact where that is cheap).", "auto",
            "factorized", "pairs", "tree");

    private readonly Option<int?> effort =
        Flags.Whole("--effort", "The EP solves that auto may spend (default 32).", 1, 1_000_000);
    private readonly Option<string?> edges =
        Flags.Text("--edges", "0-1,1-2|FILE", "The pairs, or the tree's edges (default: the strongest).");
    private readonly Option<bool> exact =
        Flags.Switch("--exact", "Also compute the exact answer, by variable elimination.");
    private readonly Option<bool> epsilon = Flags.Switch("--epsilon", "Also compute the ε-expansion of log R.");
    private readonly Option<string?> evidence =
        Flags.Text("--evidence", "FILE", "Observed states, as a UAI evidence file.");
    private readonly Option<double?> beta = Flags.Finite("--beta", "The inverse temperature (default 1).");
    private readonly Option<string?> theta =
        VectorOption.Create("--theta", "The fields, when MODEL is J as a table (default 0).");
    private readonly Option<string?> format =
        Flags.Choice("--format", "The format of MODEL (default: recognized).", SpinFile.Formats);
    private readonly Option<string?> variableType =
        Flags.Choice("--vartype", "The variables of a COO file with no header.", "spin", "binary");
    private readonly Option<string?> partition = Flags.Text("--pr", "FILE", "Write log₁₀ Z as a UAI PR result.");
    private readonly Option<string?> marginals =
        Flags.Text("--mar", "FILE", "Write the marginals as a UAI MAR result.");

    public IsingCommand()
        : base(
            "ising",
            "log Z and the magnetizations of an Ising model or a binary Markov network.",
            "wick ising examples/ising.json --exact",
            "wick ising examples/ising.json --structure tree --orders 3,4,5,6",
            "wick ising examples/grid.uai --evidence examples/grid.uai.evid --mar -",
            "wick ising examples/petersen.gset --beta 0.5") =>
        Declare(
            model, structure, effort, edges, exact, epsilon, evidence, beta, theta, format, variableType, partition,
            marginals);

    protected override Option<string?>[] Outputs => [.. base.Outputs, partition, marginals];

    public override ExitStatus Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(model);
        CheckOutputs(
            arguments, path, arguments.GetValue(evidence), arguments.GetValue(edges), arguments.GetValue(theta));
        InputFile file = terminal.Read(path);
        string kind = arguments.GetValue(format) ?? SpinFile.Detect(file);
        if (kind != "matrix" && arguments.GetValue(theta) is not null)
        {
            throw new WickException(
                $"--theta goes with J as a table, but {file.Name} is in the format {kind}, which has its own fields.");
        }

        var request = new Request(
            ReadMethod(arguments),
            arguments.GetValue(beta) ?? 1,
            arguments.GetValue(edges) is { } list && File.Exists(list)
                ? string.Join('\n', terminal.Read(list).Lines())
                : arguments.GetValue(edges),
            arguments.GetValue(evidence) is { } evidencePath ? terminal.Read(evidencePath) : null,
            terminal.Token);
        string? type = arguments.GetValue(variableType);
        if (kind == "json")
        {
            return RunJson(
                file, arguments, terminal, (json, options) => request.SolveOnce(SpinFile.Read(json, type), options));
        }

        SpinModel spins = SpinFile.Read(file, kind, type);
        spins.Fields = theta.Read(arguments, spins.Headings ?? [.. spins.Labels], terminal) ?? spins.Fields;
        List<Dictionary<int, int>> samples = request.Samples(spins);
        Answer Solve(int sample, InferenceOptions options) => request.Solve(spins, samples[sample], options);
        return samples.Count == 1
            ? RunOne(arguments, terminal, options => Solve(0, options))
            : RunBatch(
                arguments, terminal, samples.Count, i => $"Sample {i + 1}", (i, _, options) => Solve(i, options));
    }

    protected override bool WriteFiles(Answer answer, ParseResult arguments, Terminal terminal)
    {
        string Marginals() => answer.Result.Mean.Count > 0
            ? UaiFormat.Marginals(((IsingAnswer)answer).Model, answer.Result.Mean)
            : throw new WickException("No state is possible (Z = 0), so there are no marginals to write.");

        return base.WriteFiles(answer, arguments, terminal)
            | Deliver(arguments.GetValue(partition), () => UaiFormat.PartitionFunction(answer.Result.LogZ), terminal)
            | Deliver(arguments.GetValue(marginals), Marginals, terminal);
    }

    private IsingOptions ReadMethod(ParseResult arguments)
    {
        var method = new IsingOptions
        {
            Effort = arguments.GetValue(effort) ?? new IsingOptions().Effort,
            Epsilon = arguments.GetValue(epsilon),
            Exact = arguments.GetValue(exact),
        };
        return arguments.GetValue(structure) is { } name
            ? method with { Structure = Enum.Parse<IsingStructure>(name, ignoreCase: true) }
            : method;
    }

    /// <summary>What the flags ask of each model.</summary>
    private sealed record Request(
        IsingOptions Method, double Beta, string? Edges, InputFile? Evidence, CancellationToken Token)
    {
        public List<Dictionary<int, int>> Samples(SpinModel spins) =>
            Evidence is null ? [[]] : UaiFormat.ReadEvidence(Evidence, spins);

        public IsingAnswer SolveOnce(SpinModel spins, InferenceOptions options) => Samples(spins) is [var only]
            ? Solve(spins, only, options)
            : throw new WickException($"{Evidence!.Name} has several samples, and a JSON model takes one.");

        public IsingAnswer Solve(SpinModel spins, Dictionary<int, int> observed, InferenceOptions options)
        {
            IsingOptions method = Edges is null ? Method : Method with { Edges = SpinFile.ReadEdges(Edges, spins) };
            return new IsingAnswer(spins.Build(Beta, observed).Solve(method, options, Token), options, method, spins);
        }
    }
}
