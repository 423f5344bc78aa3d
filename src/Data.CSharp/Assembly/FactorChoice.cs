using Wick.Compilation;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>The factor of a model with the values that were set for it, which win over those in a file.</summary>
internal sealed class FactorChoice
{
    private readonly FactorType type;
    private readonly IReadOnlyDictionary<string, double> settings;

    public FactorChoice(string nameOrPath, IReadOnlyDictionary<string, double> settings)
    {
        type = FactorType.Load(nameOrPath);
        this.settings = settings;
        Parameters = [.. type.Parameters.Select(parameter => parameter.Name)];
        OpenParameters = [.. Parameters.Except(settings.Keys)];
        if (settings.Keys.Except(Parameters).FirstOrDefault() is { } unknown)
        {
            throw new WickException(
                $"The factor {Name} has no parameter '{unknown}'.{Spelling.Suggest(unknown, Parameters)} "
                + $"It has {(Parameters.Length == 0 ? "none" : Prose.List(Parameters, most: 12))}.");
        }
    }

    public static FactorChoice Of(ModelDescription description) =>
        new(description.Factor ?? "probit", description.Parameters);

    public string Name => type.Name;

    public string[] Parameters { get; }

    /// <summary>The parameters that are not set, and so come from the file or from their defaults.</summary>
    public string[] OpenParameters { get; }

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

    /// <summary>What y is, with these values of the other parameters.</summary>
    public Observation Observe(Func<string, double?> given) => Observation.Of(type.Kind, Values(given));

    /// <summary>The name, with the parameters that are the same for every variable.</summary>
    public string Describe(Predicate<string> varies) => Name + string.Concat(type.Parameters
        .Where(parameter => settings.ContainsKey(parameter.Name) || !varies(parameter.Name))
        .Select(parameter => $", {parameter.Name} = {SharedValue(parameter)}"));

    // Require has seen to it that each parameter has a value from somewhere.
    private double[] Values(Func<string, double?> given)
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

    private string SharedValue(FactorParameter parameter) =>
        Prose.Number(settings.TryGetValue(parameter.Name, out double value) ? value : parameter.Default!.Value);
}
