using System.ComponentModel;

namespace Wick.Numeric;

/// <summary>
/// What the factors from one factor file share: a name, parameters, and a way to make one from their values.
/// Instances are immutable and safe to share between threads.
/// </summary>
public sealed class FactorKind
{
    private readonly KindParameter[] parameters;
    private readonly Func<ReadOnlySpan<double>, Factor> create;

    /// <summary>Describes a generated class.</summary>
    /// <param name="name">The name on the file's <c>factor</c> line.</param>
    /// <param name="parameters">The parameters, those without a default first.</param>
    /// <param name="observes">What the file declares y to be.</param>
    /// <param name="isShiftInvariant">Whether the formula is proved to depend on y − x alone.</param>
    /// <param name="create">Makes a factor from a value for each parameter.</param>
    [EditorBrowsable(EditorBrowsableState.Advanced)]
    public FactorKind(
        string name, ReadOnlySpan<KindParameter> parameters, ObservationType observes, bool isShiftInvariant,
        Func<ReadOnlySpan<double>, Factor> create)
    {
        (Name, Observes, IsShiftInvariant) = (name, observes, isShiftInvariant);
        (this.parameters, this.create) = (parameters.ToArray(), create);
        Parameters = Array.AsReadOnly(this.parameters);
    }

    /// <summary>The name on the file's <c>factor</c> line.</summary>
    public string Name { get; }

    /// <summary>The parameters, those without a default first. Values and gradients come in this order.</summary>
    public IReadOnlyList<KindParameter> Parameters { get; }

    internal ObservationType Observes { get; }

    internal bool IsShiftInvariant { get; }

    /// <summary>The place of a parameter, or −1 if none has this name.</summary>
    public int IndexOf(string name) => Array.FindIndex(parameters, parameter => parameter.Name == name);

    /// <summary>Makes a factor from a value for each parameter.</summary>
    /// <exception cref="WickException">A value is outside its range, or their number is wrong.</exception>
    public Factor Create(ReadOnlySpan<double> values)
    {
        RequireCount(values.Length);
        return create(values);
    }

    /// <summary>Makes a factor. Parameters that are not given take their defaults.</summary>
    /// <exception cref="WickException">A parameter is unknown, missing or outside its range.</exception>
    public Factor Create(params (string Name, double Value)[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        var given = new double?[parameters.Length];
        foreach ((string name, double value) in values)
        {
            given[RequireIndex(name)] = value;
        }

        var all = new double[parameters.Length];
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = given[i] ?? parameters[i].Default
                ?? throw new WickException($"The factor {Name} needs a value for its parameter {parameters[i].Name}.");
        }

        return create(all);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The place of the first parameter with a role, or −1.</summary>
    internal int IndexOf(ParameterRole role) => Array.FindIndex(parameters, parameter => parameter.Role == role);

    /// <summary>As <see cref="Create(ReadOnlySpan{double})"/>, but null for values that are not allowed.</summary>
    internal Factor? TryCreate(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (!parameters[i].Admits(values[i]))
            {
                return null;
            }
        }

        try
        {
            return create(values);
        }
        catch (WickException)
        {
            return null; // A condition that involves several parameters.
        }
    }

    internal int RequireIndex(string name) => IndexOf(name) is >= 0 and var index ? index : throw new WickException(
        $"The factor {Name} has no parameter '{name}'. "
        + (parameters is [] ? "It takes none." : $"It has: {string.Join(", ", parameters.Select(p => p.Name))}."));

    internal void RequireCount(int count)
    {
        if (count != parameters.Length)
        {
            throw WickException.From($"The factor {Name} has {parameters.Length} parameters, not {count}.");
        }
    }
}
