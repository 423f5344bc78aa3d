using System.Globalization;
using System.Text;

namespace Wick.Data.Text;

/// <summary>Unicode's form NFKD, in which Ａ is A, ﬁ is fi, and é is e with an accent.</summary>
/// <remarks>
/// <see cref="string.Normalize()"/> does nothing without the ICU library, which the command does not load. Hangul
/// syllables stay whole, as <see cref="Accents"/> leaves them.
/// </remarks>
internal static class CompatibilityForm
{
    // Each character that decomposes or is a mark, with its combining class. Plain ASCII never loads this.
    private static readonly Lazy<Dictionary<int, (int Class, Rune[] Parts)>> Characters = new(Load);

    public static string Of(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        int ClassOf(Rune rune) => Characters.Value.GetValueOrDefault(rune.Value).Class;
        IEnumerable<Rune> parts = text.EnumerateRunes().SelectMany(rune =>
            Characters.Value.GetValueOrDefault(rune.Value).Parts is [_, ..] found ? found : [rune]);

        // The marks on one letter are sorted by class.
        int letters = 0;
        return string.Concat(parts
            .Select(rune => (Rune: rune, Key: (ClassOf(rune) == 0 ? ++letters : letters, ClassOf(rune))))
            .OrderBy(part => part.Key).Select(part => part.Rune));
    }

    private static Dictionary<int, (int, Rune[])> Load()
    {
        using var reader =
            new StreamReader(typeof(CompatibilityForm).Assembly.GetManifestResourceStream("Decompositions.txt")!);
        return reader.ReadToEnd().Split('\n').Where(line => line is [not '#', ..])
            .Select(line => Array.ConvertAll(
                line.Split(' '), word => int.Parse(word, NumberStyles.HexNumber, CultureInfo.InvariantCulture)))
            .ToDictionary(line => line[0], line => (line[1], Array.ConvertAll(line[2..], code => new Rune(code))));
    }
}
