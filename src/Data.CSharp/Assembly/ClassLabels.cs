using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>The two values of a column of labels, and which of them is the positive class.</summary>
/// <remarks>With one point, or with <c>--positive</c>, a class may have no example; it is then null.</remarks>
internal sealed record ClassLabels(string? Positive, string? Negative)
{
    public string PositiveName => Positive ?? $"not {Negative}";

    public string NegativeName => Negative ?? $"not {Positive}";

    /// <summary>The larger number is positive, or the later word in the alphabet: good, true, yes.</summary>
    public static ClassLabels Of(Column column, string? positive)
    {
        string[] labels = Read(column);
        string[] classes = [.. labels.Distinct()];
        if (classes.Length > 2)
        {
            IGrouping<string, string> rarest = labels.GroupBy(label => label).MinBy(group => group.Count())!;
            throw column.Error(Array.IndexOf(labels, rarest.Key),
                $"classification needs two classes, but there are {classes.Length}: {Quoted(classes)}. Correct the labels, "
                + "name another column with --target, or for regression choose a --factor such as student-t.");
        }

        if (positive is not null)
        {
            string wanted = NumberText.TryParse(positive, out double number) ? NumberText.Exact(number) : positive;
            string[] others = [.. classes.Where(label => label != wanted)];
            return others.Length < 2
                ? new ClassLabels(wanted, others.FirstOrDefault())
                : throw new WickException($"--positive is '{positive}', but the classes of {column} are {Quoted(classes)}.");
        }

        return classes switch
        {
            [var first, var second] =>
                Compare(first, second) > 0 ? new ClassLabels(first, second) : new ClassLabels(second, first),
            [var only] when labels.Length == 1 =>
                Compare(only, "0") > 0 ? new ClassLabels(only, null) : new ClassLabels(null, only),
            _ => throw column.Error(0, $"classification needs two classes, but every label is {Quoted(classes)}. "
                + "Name another column with --target, or if one class is what you mean, say which is positive with --positive."),
        };
    }

    /// <summary>Whether a column holds exactly two different words, which only a classifier can use.</summary>
    public static bool AreWords(Column column) => column.Cells.Distinct().Take(3).ToArray() is { Length: 2 } words
        && !Array.Exists(words, word => CellGrid.LooksNumeric(word) || CellGrid.IsMissing(word));

    /// <summary>Whether each row is of the positive class.</summary>
    public bool[] ArePositive(Column column) => [.. Read(column).Select((label, row) =>
        label == Positive || label == Negative ? label == Positive
        : Positive is null || Negative is null ? Positive is null
        : throw column.Error(row, $"the label {Quoted([label])} is neither of the classes {Quoted([Positive, Negative])}."))];

    // Numbers are spelled one way, so that 1, +1 and 1.0 are one class.
    private static string[] Read(Column column) => [.. column.Cells.Select((cell, row) =>
        column.TryGetNumber(row, out double number) ? NumberText.Exact(number + 0.0)
        : CellGrid.IsMissing(cell) ? throw column.Error(row, "the label is missing.")
        : cell)];

    private static int Compare(string first, string second) =>
        NumberText.TryParse(first, out double a) && NumberText.TryParse(second, out double b) ? a.CompareTo(b)
        : first == "+" ? 1
        : second == "+" ? -1
        : string.Compare(first, second, StringComparison.OrdinalIgnoreCase) is not 0 and var order ? order
        : string.CompareOrdinal(first, second);

    private static string Quoted(IEnumerable<string> labels) =>
        Prose.List(labels.Select(label => $"'{SafeText.Shortened(label)}'"));
}
