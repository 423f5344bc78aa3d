using System.Collections.ObjectModel;
using Wick.Compilation;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>What to do with the missing cells of a table.</summary>
public enum MissingCells
{
    /// <summary>Stop, and name the first.</summary>
    Refuse,

    /// <summary>Leave out each row that has one.</summary>
    Drop,

    /// <summary>Give a feature its mean in the training data, and leave out a row that lacks anything else.</summary>
    Impute,
}

/// <summary>The evidence that learning climbs.</summary>
public enum Objective
{
    /// <summary>Plain EP's.</summary>
    EP,

    /// <summary>The corrected one, where the correction can be trusted.</summary>
    Corrected,
}

/// <summary>What a fit does with the values that it learns.</summary>
public enum Hyperparameters
{
    /// <summary>Take them at their best values.</summary>
    Point,

    /// <summary>Average over their posterior.</summary>
    Integrate,
}

/// <summary>
/// Which model to make of a table. It is plain data, and its properties are the flags of <c>wick gp</c> and
/// <c>wick glm</c>. A column is named by its heading, or by its number from 1.
/// </summary>
public sealed record ModelDescription
{
    /// <summary>The column of y. By default it is the last that has no other role.</summary>
    public string? Target { get; init; }

    /// <summary>The columns of features. By default they are all that have no other role and name no rows.</summary>
    public IReadOnlyList<string>? Features { get; init => field = value is null ? null : [.. value]; }

    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string> Ignore { get; init => field = [.. value]; } = [];

    /// <summary>Features whose numbers or dates are levels. Columns of words always are.</summary>
    public IReadOnlyList<string> Categorical { get; init => field = [.. value]; } = [];

    /// <summary>The column that says how many times each row counts.</summary>
    public string? Weights { get; init; }

    /// <summary>The column w that makes each row's noise variance scale² / w, as the weights of R's lm do.</summary>
    public string? PrecisionWeights { get; init; }

    /// <summary>What to do with missing cells.</summary>
    public MissingCells Missing { get; init; }

    /// <summary>How to read dates such as 01/02/2024. By default the other dates of the column show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether to scale each feature to the training data's mean 0 and variance 1.</summary>
    public bool Standardize { get; init; }

    /// <summary>
    /// The likelihood: a factor's name, the path of a factor file, or "multinomial". By default it is probit for a
    /// target of two values, multinomial for more words, and for numbers gaussian with its scale and the mean learned.
    /// </summary>
    public string? Factor { get; init; }

    /// <summary>
    /// Values of the factor's parameters. Another comes from the column of its name, or is the default.
    /// </summary>
    public IReadOnlyDictionary<string, double> Parameters
    {
        get;
        init => field = new Dictionary<string, double>(value).AsReadOnly();
    } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>For parameters of the factor, the columns that give them in each row, whatever their names.</summary>
    public IReadOnlyDictionary<string, string>? Bind
    {
        get;
        init => field = value is null ? null : new Dictionary<string, string>(value).AsReadOnly();
    }

    /// <summary>
    /// What to learn besides the kernel: parameters of the factor, "mean" for a constant prior mean, "cuts" for an
    /// ordinal's cut points, or "all" for everything that is given no value.
    /// </summary>
    public IReadOnlyList<string> Learn { get; init => field = [.. value]; } = [];

    /// <summary>
    /// The evidence that learning climbs. By default it is EP's for a process, and else the corrected.
    /// </summary>
    public Objective? Objective { get; init; }

    /// <summary>
    /// Whether to average over what is learned. By default a regression does, and a process does not.
    /// </summary>
    public Hyperparameters? Hyperparameters { get; init; }

    /// <summary>
    /// Priors such as "half-normal(2)", by the name of a hyperparameter, or by "sd" or "cor" for all of that kind. The
    /// others have weak defaults.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Prior
    {
        get;
        init => field = value is null ? null : new Dictionary<string, string>(value).AsReadOnly();
    }

    /// <summary>The probability of every interval. By default it is 0.95.</summary>
    public double? Level { get; init; }

    /// <summary>Whether a level that the training rows lack is taken as missing, with a warning.</summary>
    internal bool ImputesNewLevels { get; init; }

    /// <summary>
    /// The levels of an ordinal target from lowest to highest, or the order of a multinomial's classes.
    /// </summary>
    public IReadOnlyList<string>? Levels { get; init => field = value is null ? null : [.. value]; }

    /// <summary>The positive class. By default it is the larger number, or the later word.</summary>
    public string? Positive { get; init; }

    /// <summary>The covariance function, as <see cref="Numeric.Kernel.Parse"/> reads it.</summary>
    public string Kernel { get; init; } = "se";

    /// <summary>One lengthscale, or one for each feature. By default it is learned.</summary>
    public IReadOnlyList<double>? Lengthscale { get; init => field = value is null ? null : [.. value]; }

    /// <summary>The prior standard deviation. By default it is learned.</summary>
    public double? Amplitude { get; init; }

    /// <summary>Whether each input has a lengthscale of its own.</summary>
    public bool Ard { get; init; }

    /// <summary>The prior mean of the latent function. By default it is 0.</summary>
    public double? PriorMean { get; init; }

    /// <summary>The number of inducing points of a sparse model. By default the process is the full one.</summary>
    public int? Inducing { get; init; }

    /// <summary>For a regression, its formula as in R. By default it is the last column on all the others.</summary>
    public string? Formula { get; init; }

    /// <summary>For a regression, a formula for one parameter of the factor, such as "scale ~ x + (1 | g)".</summary>
    public string? ParameterFormula { get; init; }

    /// <summary>For a regression, the prior sd of every raw coefficient. By default each suits its column.</summary>
    public double? PriorSd { get; init; }

    /// <summary>For a regression, the sds of random effects by name. The others are learned.</summary>
    public IReadOnlyDictionary<string, double>? GroupSd
    {
        get;
        init => field = value is null ? null : new Dictionary<string, double>(value).AsReadOnly();
    }

    /// <summary>Whether <see cref="Features"/> only lists what a caller has, as an estimator's X does.</summary>
    internal bool FeaturesMayGiveParameters { get; init; }

    /// <summary>For each column of areas in a regression, the path of a table of neighbours, "from" and "to".</summary>
    public IReadOnlyDictionary<string, string>? Graph
    {
        get;
        init => field = value is null ? null : new Dictionary<string, string>(value).AsReadOnly();
    }

    /// <summary>Graphs that the caller has in memory. Their paths are then only labels.</summary>
    internal IReadOnlyDictionary<string, Table>? GraphTables { get; init; }

    /// <summary>A factor that the caller has compiled from text. <see cref="Factor"/> is then only its label.</summary>
    internal FactorType? CompiledFactor { get; init; }

    /// <summary>Reads what <see cref="ToJson"/> writes. A key that is left out has its default.</summary>
    /// <exception cref="WickException">The text is not valid, or has an unknown key.</exception>
    public static ModelDescription FromJson(string json) =>
        RecordJson.Read<ModelDescription>(json, "The model's description");

    /// <summary>A JSON object whose keys are the properties, in camel case.</summary>
    public string ToJson() => RecordJson.Write(this);
}
