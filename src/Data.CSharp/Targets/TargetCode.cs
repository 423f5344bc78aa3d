using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.Data.Targets;

/// <summary>How the latent function gives rise to the target.</summary>
internal enum TargetForm
{
    /// <summary>Through a factor.</summary>
    Factor,

    /// <summary>As the level between two learned cut points.</summary>
    Ordinal,

    /// <summary>As the class whose own function is largest.</summary>
    Multinomial,
}

/// <summary>How the target's cells become the factor's y.</summary>
/// <param name="Classes">The two classes; null unless the factor classifies.</param>
/// <param name="NegativeLabel">The y of the negative class. That of the positive one is 1.</param>
/// <param name="IsNoise">Whether the factor depends on y − x alone, so that x is on the scale of the target.</param>
/// <param name="Form">How the latent function gives rise to y.</param>
/// <param name="Levels">For the ordinal and multinomial forms, the levels in order. A y is a place among them.</param>
internal sealed record TargetCode(
    ClassLabels? Classes = null,
    double NegativeLabel = -1,
    bool IsNoise = false,
    TargetForm Form = TargetForm.Factor,
    IReadOnlyList<string>? Levels = null)
{
    /// <summary>The y of each of these rows, none of which is missing.</summary>
    public double[] Read(Column target, int[] rows, Action<string> warn)
    {
        if (Classes is not null)
        {
            return Array.ConvertAll(Classes.ArePositive(target, rows), isPositive => isPositive ? 1 : NegativeLabel);
        }

        if (Levels is null)
        {
            double[] all = target.Numbers(warn, Allow.Missing);
            return Array.ConvertAll(rows, row => all[row]);
        }

        var (names, codes) = Tables.Levels.Of(target, known: Levels);
        var places = Levels.Index().ToDictionary(level => level.Item, level => (double)level.Index);
        return Array.ConvertAll(rows, row => places.TryGetValue(names[codes[row]], out double place)
            ? place
            : throw target.Error(row, $"the label {Prose.Quoted(names[codes[row]])} is none of the levels "
                + $"{Prose.List(Levels.Select(Prose.Quoted), most: 12)}."
                + Spelling.Suggest(names[codes[row]], Levels)));
    }
}
