using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Targets;

/// <summary>The two values of a column of labels, and which of them is the positive class.</summary>
/// <remarks>With one point, or with the positive class given, a class may have no example; it is then null.</remarks>
internal sealed record ClassLabels(string? Positive, string? Negative)
{
    public string PositiveName => Positive ?? $"not {Negative}";

    public string NegativeName => Negative ?? $"not {Positive}";

    /// <summary>The larger number is positive, or the later word in the alphabet or the given order.</summary>
    public static ClassLabels Of(Column column, int[] rows, string? positive)
    {
        string? wanted = positive is null ? null : Levels.Spelled(positive);
        string[] labels = Read(column, rows, wanted);
        string[] classes = [.. labels.Distinct()];
        if (classes.Length > 2)
        {
            IGrouping<string, string> rarest = labels.GroupBy(label => label).MinBy(group => group.Count())!;
            throw column.Error(
                rows[Array.IndexOf(labels, rarest.Key)],
                $"classification needs two classes, but there are {classes.Length}: {Quoted(classes)}. Correct the "
                + "labels, name another column with `Target`, or leave out `Factor`, which then suits the target.");
        }

        if (wanted is not null)
        {
            string[] others = [.. classes.Where(label => label != wanted)];
            return others.Length < 2
                ? new ClassLabels(wanted, others.FirstOrDefault())
                : throw new WickException(
                    $"`Positive` is '{positive}', but the classes of {column} are {Quoted(classes)}.");
        }

        return Levels.Sorted(classes, column) switch
        {
            ["+", var other] when column.Source.LevelOrder is null => new ClassLabels("+", other),
            [var first, var second] => new ClassLabels(second, first),
            [var only] when labels.Length == 1 => only == "+" || Levels.Sorted([only, "0"])[0] != only
                ? new ClassLabels(only, null)
                : new ClassLabels(null, only),
            _ => throw column.Error(
                rows[0],
                $"classification needs two classes, but every label is {Quoted(classes)}. Name another column with "
                + "`Target`, or if one class is what you mean, say which is positive with `Positive`."),
        };
    }

    /// <summary>Whether these rows hold exactly two different words, which only a classifier can use.</summary>
    public static bool AreWords(Column column, int[] rows) =>
        rows.Select(row => CompatibilityForm.Of(column[row])).Distinct().Take(3).ToArray() is { Length: 2 } words
        && !Array.Exists(words, CellText.LooksNumeric);

    /// <summary>Whether each of these rows is of the positive class.</summary>
    public bool[] ArePositive(Column column, int[] rows) =>
    [
        .. Read(column, rows, Positive, Negative).Select((label, i) =>
            label == Positive || label == Negative ? label == Positive
            : Positive is null || Negative is null ? Positive is null
            : throw column.Error(
                rows[i], $"the label {Prose.Quoted(label)} is neither of the classes {Quoted([Positive, Negative])}.")),
    ];

    private static string[] Read(Column column, int[] rows, params string?[] known)
    {
        var levels = Levels.Of(column, known: known);
        return Array.ConvertAll(rows, row => levels.Names[levels.Codes[row]]);
    }

    private static string Quoted(IEnumerable<string> labels) => Prose.List(labels.Select(Prose.Quoted));
}
