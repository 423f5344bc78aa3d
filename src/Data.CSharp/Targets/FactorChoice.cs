using Wick.Compilation;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>The factor of a model with the values that were set for it, which win over those in a file.</summary>
internal sealed class FactorChoice
{
    private readonly FactorType type;
    private readonly IReadOnlyDictionary<string, double> settings;

    public FactorChoice(string nameOrPath, IReadOnlyDictionary<string, double> settings)
        : this(FactorType.Load(nameOrPath), settings)
    {
    }

    public FactorChoice(FactorType type, IReadOnlyDictionary<string, double> settings)
    {
        (this.type, this.settings) = (type, settings);
        Parameters = [.. type.Parameters.Select(parameter => parameter.Name)];
        OpenParameters = [.. Parameters.Except(settings.Keys)];
        if (settings.Keys.Except(Parameters).FirstOrDefault() is { } unknown)
        {
            throw new WickException(
                $"The factor {Name} has no parameter '{unknown}'.{Spelling.Suggest(unknown, Parameters)} "
                + $"It has {(Parameters.Length == 0 ? "none" : Prose.List(Parameters, most: 12))}.");
        }
    }

    /// <summary>
    /// The factor that a description names. Where the target is to decide, or there are levels, probit stands in, since
    /// it takes y and nothing else from a table.
    /// </summary>
    public static FactorChoice Of(ModelDescription description) =>
        description is { Factor: null or TargetModel.Multinomial }
            or { Factor: TargetModel.Ordinal or TargetModel.OrdinalLogit, Levels: not null }
        && !description.Parameters.ContainsKey("y")
            ? new("probit", new Dictionary<string, double>())
            : new(
                description.CompiledFactor ?? FactorType.Load(description.Factor ?? "probit"), description.Parameters);

    public string Name => type.Name;

    public FactorKind Kind => type.Kind;

    /// <summary>The text of the factor file; null for a factor that is known by name.</summary>
    public string? OwnSource => FactorKinds.Find(Name) == Kind ? null : type.Source;

    public IReadOnlyDictionary<string, double> Settings => settings;

    public string[] Parameters { get; }

    /// <summary>The parameters that are not set, and so come from the file or from their defaults.</summary>
    public string[] OpenParameters { get; }

    /// <summary>Whether a parameter only says how a row was censored, which no prediction of y needs.</summary>
    public bool IsCensoring(string name) =>
        Kind.IndexOf(name) is >= 0 and int index && Kind.Parameters[index].Role == ParameterRole.Censoring;

    /// <summary>
    /// Fails unless each open parameter has a default or is given by the file, in the way that is described.
    /// </summary>
    public void Require(Predicate<string> isGiven, string how)
    {
        foreach (FactorParameter parameter in type.Parameters)
        {
            if (parameter.Default is null && !settings.ContainsKey(parameter.Name) && !isGiven(parameter.Name))
            {
                throw new WickException(
                    $"The factor {Name} needs its parameter {parameter.Name}. "
                        + $"Give it with `Parameters[{parameter.Name}] = VALUE`, {how}.");
            }
        }
    }

    /// <summary>Makes a factor, with a function that gives the file's value of a parameter, or null.</summary>
    public Factor Create(Func<string, double?> given) => type.Kind.Create(Values(given));

    /// <summary>The same factor with these values set as well, or instead.</summary>
    public FactorChoice With(IEnumerable<KeyValuePair<string, double>> values) =>
        new(type, values.Concat(settings).DistinctBy(entry => entry.Key).ToDictionary());

    /// <summary>The same factor, with a value inside its range for each of these parameters that has none.</summary>
    public FactorChoice WithStarts(string[] names) => With(Kind.Parameters
        .Where(entry => entry.Default is null && names.Contains(entry.Name) && !settings.ContainsKey(entry.Name))
        .Select(entry => KeyValuePair.Create(
            entry.Name,
            new[] { 1, (entry.Lower + entry.Upper) / 2, entry.Lower + 1, entry.Upper - 1 }
                .First(start => start > entry.Lower && start < entry.Upper))));

    /// <summary>The parameters that are the same for every variable, with their values.</summary>
    public IEnumerable<(string Name, double Value)> SharedValues(Predicate<string> varies) => type.Parameters
        .Where(parameter => settings.ContainsKey(parameter.Name) || !varies(parameter.Name))
        .Select(parameter => (parameter.Name, SharedValue(parameter)));

    /// <summary>The name, with the parameters that are the same for every variable.</summary>
    public string Describe(Predicate<string> varies) =>
        Name + string.Concat(SharedValues(varies).Select(entry => $", {entry.Name} = {Prose.Number(entry.Value)}"));

    /// <summary>Each parameter's value. <see cref="Require"/> has seen to it that there is one.</summary>
    public double[] Values(Func<string, double?> given)
    {
        IReadOnlyList<KindParameter> parameters = type.Kind.Parameters;
        double[] values = new double[parameters.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = settings.TryGetValue(parameters[i].Name, out double value)
                ? value
                : given(parameters[i].Name) ?? parameters[i].Default!.Value;
        }

        return values;
    }

    private double SharedValue(FactorParameter parameter) =>
        settings.TryGetValue(parameter.Name, out double value) ? value : parameter.Default!.Value;
}
