using Wick.Data.Columns;
using Wick.Data.Text;
using Wick.Numeric;
using Wick.Numeric.Gallery;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;

namespace Wick.Data.Targets;

/// <summary>How a table's target depends on the latent function, with every choice made. It is immutable.</summary>
/// <param name="Code">How the target's cells become y.</param>
/// <param name="Factor">The factor and its values; null for the ordinal and multinomial forms.</param>
internal sealed record TargetModel(TargetCode Code, FactorChoice? Factor)
{
    public const string Multinomial = DefaultFactor.Multinomial;
    public const string Ordinal = DefaultFactor.Ordinal;
    public const string OrdinalLogit = "ordinal-logit";

    /// <summary>The factor's parameters that are to be learned, or were.</summary>
    public IReadOnlyList<string> Learned { get; init; } = [];

    /// <summary>Whether a constant mean of the latent function is to be learned, if the model has one.</summary>
    public bool LearnsMean { get; init; }

    /// <summary>Why this model was chosen, if none was named.</summary>
    public string? Reason { get; init; }

    /// <summary>The cut points of the ordinal form, once they are learned.</summary>
    public IReadOnlyList<double> Cuts { get; init; } = [];

    /// <summary>Whether the noise of the ordinal form is logistic, and not normal.</summary>
    public bool IsLogit { get; init; }

    /// <summary>How a second predictor gives a parameter, whose value then only holds its place.</summary>
    public ParameterLink? Link { get; init; }

    /// <summary>The factor of a level of the ordinal form.</summary>
    public FactorKind Interval => IsLogit ? LogisticIntervalFactor.FactorKind : NoisyIntervalFactor.FactorKind;

    public string Name =>
        Factor?.Name ?? (Code.Form != TargetForm.Ordinal ? Multinomial : IsLogit ? OrdinalLogit : Ordinal);

    /// <summary>The model with the values that a fit has learned.</summary>
    public TargetModel With(IReadOnlyDictionary<string, double> learned) => Code.Form == TargetForm.Ordinal
        ? this with { Cuts = [.. Enumerable.Range(1, Code.Levels!.Count - 1).Select(k => learned[$"cut{k}"])] }
        : this with { Factor = Factor?.With(learned) };

    /// <summary>The values that all rows share, given which parameters come from the table.</summary>
    public IEnumerable<(string Name, double Value)> SharedValues(Predicate<string> isInTable) =>
        Factor?.SharedValues(isInTable).Where(entry => entry.Name != Link?.Parameter.Name)
        ?? Cuts.Select((cut, k) => ($"cut{k + 1}", cut));

    /// <summary>The factor of each level of the ordinal form. Empty until the cut points are learned.</summary>
    public Factor[] LevelFactors() => Cuts.Count == 0 ? [] : CutPoints.Between(Interval, Cuts);

    /// <summary>The name, the shared values, and which of them were learned.</summary>
    public string Describe(Predicate<string> isInTable)
    {
        string Show(string name, double value) => Learned.Contains(name) || Factor is null
            ? FormattableString.Invariant($", {name} = {value:G5}")
            : $", {name} = {Prose.Number(value)}";
        (string Name, double Value)[] values = [.. SharedValues(isInTable)];
        string learned = Cuts.Count > 0 || (Learned.Count > 0 && Learned.Count == values.Length) ? " (learned)"
            : Learned.Count > 0 ? $" ({Prose.List(Learned)} learned)"
            : "";
        return Name + string.Concat(values.Select(entry => Show(entry.Name, entry.Value))) + learned
            + (Link is null ? "" : $", {Link.Parameter.Name} by its formula ({Link.Name} link)");
    }
}
