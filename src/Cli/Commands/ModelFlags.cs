using System.CommandLine;
using Wick.Data;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>The flags that make a model's description. Each is one line here, and one property there.</summary>
internal sealed class ModelFlags
{
    private readonly List<Func<ModelDescription, ParseResult, ModelDescription>> readers = [];

    private ModelFlags()
    {
        Add(Flags.Text(
            "--factor", "FACTOR", "The likelihood: a name or a factor file (default: chosen to suit the target)."),
            (model, value) => model with { Factor = value });
        AddNumbers(Flags.Set(), "scale=0.5", (model, values) => model with { Parameters = values });
        Add(Flags.Repeated("--bind", "NAME=COLUMN", "Read a parameter of the factor from a column."),
            (model, given) => model with
            {
                Bind = Flags.Pairs(given, "--bind", "NAME=COLUMN", "exposure=years", column => column.Length > 0),
            });
        AddList("--learn", "Learn these parameters of the factor, or all; 'mean' is the prior mean.",
            (model, names) => model with { Learn = names });
        AddChoice<Objective>("--objective", "The evidence that learning climbs (default: ep in gp, corrected in glm).",
            (model, value) => model with { Objective = value });
        AddChoice<Hyperparameters>("--hyperparameters",
            "Take what is learned at its best value, or average over it (default: point in gp, integrate in glm).",
            (model, value) => model with { Hyperparameters = value });
        Add(Flags.Repeated("--prior", "NAME=LAW", "A hyperparameter's prior, such as sd=half-normal(2)."),
            (model, given) => model with
            {
                Prior = Flags.Pairs(given, "--prior", "NAME=LAW", "sd=half-normal(2)", _ => true),
            });
        Add(Flags.Probability("--level", "The probability of every interval (default 0.95)."),
            (model, value) => model with { Level = value });
        AddList("--levels", "The levels of an ordinal target, from lowest to highest.",
            (model, names) => model with { Levels = names });
        Add(Flags.Text("--target", "COLUMN", "The column of y, by name or number (default: the last)."),
            (model, value) => model with { Target = value });
        Add(Flags.Text("--positive", "LABEL", "The positive class (default: the larger or later label)."),
            (model, value) => model with { Positive = value });
        AddList("--features", "Use only these columns as features.", (model, names) => model with { Features = names });
        AddList("--ignore", "Leave these columns out.", (model, names) => model with { Ignore = names });
        AddList("--categorical", "Take the numbers in these columns as levels, as words are.",
            (model, names) => model with { Categorical = names });
        Add(Flags.Text("--weights", "COLUMN", "The column that says how many times each row counts."),
            (model, value) => model with { Weights = value });
        Add(Flags.Text(
            "--precision-weights", "COLUMN", "Give each row's noise the variance scale² / this, as lm does."),
            (model, value) => model with { PrecisionWeights = value });
        Add(Flags.Switch("--standardize", "Scale each feature to mean 0 and variance 1."),
            (model, value) => model with { Standardize = value });
    }

    public List<Option> All { get; } = [];

    public bool HasFormula => All.Exists(option => option.Name == "--formula");

    /// <summary>The shared flags, and those of a kernel.</summary>
    public static ModelFlags OfKernel() => new ModelFlags()
        .Add(Flags.Text("--kernel", "EXPRESSION",
                "se (the default), exponential, matern32, matern52, rq, periodic, linear or constant, joined by + "
                    + "and *, with fixed values in brackets: \"se + periodic(period=1, columns=time)\"."),
            (model, value) => model with { Kernel = value! })
        .Add(Flags.Text("--lengthscale", "X|X,X,…", "One, or one for each feature (default: learned)."),
            (model, text) => model with { Lengthscale = ReadLengthscales(text!) })
        .Add(Flags.Positive("--amplitude", "The prior standard deviation (default: learned)."),
            (model, value) => model with { Amplitude = value })
        .Add(Flags.Switch("--ard", "Give each feature a lengthscale of its own."),
            (model, value) => model with { Ard = value })
        .Add(Flags.Finite("--prior-mean", "The prior mean of the latent function (default 0)."),
            (model, value) => model with { PriorMean = value })
        .Add(Flags.Whole("--inducing", "Fit a sparse model with N inducing points, in time linear in the rows.", 1),
            (model, value) => model with { Inducing = value });

    /// <summary>The shared flags, and those of a formula.</summary>
    public static ModelFlags OfFormula() => new ModelFlags()
        .Add(Flags.Repeated("--formula", "FORMULA",
                "As in R, with +, :, *, - 1, ., offset(…), (1 | g), (1 | a/b) and (x || g) "
                    + "(default: the last column on all the others). One parameter may have its own: \"scale ~ x\"."),
            (model, given) => given.Length <= 2
                ? model with { Formula = given[0], ParameterFormula = given.ElementAtOrDefault(1) }
                : throw new WickException("A model has at most two predictors: one --formula for the response, and "
                    + $"one for a parameter of the factor. This has {given.Length}."))
        .Add(Flags.Positive("--prior-sd",
                "Give every raw coefficient the prior N(0, X²) (default: weak priors that suit the columns)."),
            (model, value) => model with { PriorSd = value })
        .AddNumbers(
            Flags.Repeated("--group-sd", "NAME=X", "Hold a random effect's sd fixed (default: learned)."), "patient=2",
            (model, values) => model with { GroupSd = values })
        .Add(Flags.Repeated("--graph", "COLUMN=FILE", "The neighbours of a column's areas: a table with from and to."),
            (model, given) => model with { Graph = ReadGraphs(given) });

    public ModelDescription Read(ParseResult arguments) =>
        readers.Aggregate(new ModelDescription(), (model, read) => read(model, arguments));

    private static double[] ReadLengthscales(string text) =>
        VectorOption.TryReadList(text) is [_, ..] values && values.All(value => value > 0 && double.IsFinite(value))
            ? values
            : throw new WickException($"--lengthscale must be a number above 0, or a list of them, but got '{text}'.");

    private static Dictionary<string, string> ReadGraphs(string[] given)
    {
        Dictionary<string, string> graphs = [];
        foreach (string graph in given)
        {
            if (graph.Split('=', 2) is not [{ Length: > 0 } column, { Length: > 0 } path]
                || !graphs.TryAdd(column, path))
            {
                throw new WickException($"--graph takes COLUMN=FILE, once for each column, but got '{graph}'.");
            }
        }

        return graphs;
    }

    /// <summary>A flag that is not given leaves the description as it is.</summary>
    private ModelFlags Add<T>(Option<T> option, Func<ModelDescription, T, ModelDescription> set)
    {
        All.Add(option);
        readers.Add((model, arguments) =>
            arguments.GetResult(option) is { Implicit: false } ? set(model, arguments.GetValue(option)!) : model);
        return this;
    }

    private ModelFlags AddList(string name, string help, Func<ModelDescription, string[], ModelDescription> set) => Add(
        Flags.Text(name, "A,B,…", help), (model, list) => set(model, list!.Split(',', StringSplitOptions.TrimEntries)));

    private ModelFlags AddChoice<T>(string name, string help, Func<ModelDescription, T, ModelDescription> set)
        where T : struct, Enum => Add(
        Flags.Choice(name, help, [.. Enum.GetNames<T>().Select(choice => choice.ToLowerInvariant())]),
        (model, choice) => set(model, Enum.Parse<T>(choice!, ignoreCase: true)));

    private ModelFlags AddNumbers(
        Option<string[]> option, string example,
        Func<ModelDescription, Dictionary<string, double>, ModelDescription> set) =>
        Add(option, (model, given) => set(model, Flags.Settings(given, option.Name, example)));
}
