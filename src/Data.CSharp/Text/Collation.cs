using System.Globalization;

namespace Wick.Data.Text;

/// <summary>
/// The order in which R sorts words in an English locale, which is Unicode's default: by the letters, then by their
/// accents, and then with small letters before capitals. It is the same on every machine.
/// </summary>
internal static class Collation
{
    // These come before the digits, which come before the letters.
    private const string Punctuation = " _-–—,;:!?.·'‘’\"“”«»()[]{}§¶@*/\\&#%`^°©®+±÷×<=>≤≥|~−¢$£¥€";

    private const string Marks = "\u0301\u0300\u0306\u0302\u030C\u030A\u0308\u030B\u0303\u0307\u0338\u0327\u0328\u0304";

    /// <summary>Text whose ordinal order is the order of the words.</summary>
    public static string KeyOf(string word)
    {
        string text = string.Concat(CompatibilityForm.Of(word).Select(Expanded));
        string small = text.ToLowerInvariant();
        IEnumerable<char> letters = small.Where(letter => !IsMark(letter)).Select(letter => Rank(letter, Punctuation));
        IEnumerable<char> accents = small.Select(letter => IsMark(letter) ? Rank(letter, Marks) : '\u0001');
        IEnumerable<char> cases = text.Select(letter => char.IsUpper(letter) ? '1' : '0');
        return $"{string.Concat(letters)}\0{string.Concat(accents)}\0{string.Concat(cases)}\0{word}";
    }

    private static bool IsMark(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark;

    // Those that are listed come first, in their order. None is 0 or 1, which end a part and stand for no accent.
    private static char Rank(char letter, string listed) => (char)(
        listed.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var place
            ? place + 2
            : Math.Min(letter + listed.Length + 2, char.MaxValue));

    // Letters that Unicode does not decompose, but sorts as others with an accent.
    private static string Expanded(char letter) => letter switch
    {
        'ß' => "s\u036Fs",
        'æ' or 'Æ' or 'œ' or 'Œ' => $"{"aAoO"["æÆœŒ".IndexOf(letter, StringComparison.Ordinal)]}\u036Fe",
        _ when "øØłŁđĐðÐħĦ".IndexOf(letter, StringComparison.Ordinal) is >= 0 and var place =>
            $"{"oOlLdDdDhH"[place]}\u0338",
        _ => $"{letter}",
    };
}
