using System.Globalization;
using Wick.Numeric;

namespace Wick.Data.Text;

/// <summary>Reads a model file word by word, skipping comments, and knows the line for messages.</summary>
internal sealed class Tokens(InputFile file)
{
    private static readonly char[] Gaps = [' ', '\t', ',', '\u00A0'];

    private readonly IEnumerator<string> lines = file.Lines().GetEnumerator();
    private string[] words = [];
    private int position;
    private int lineOfWords;

    /// <summary>The line of the last word that was read, from 1.</summary>
    public int Line { get; private set; } = 1;

    /// <summary>The words left on the next line that has any; 0 at the end of the file.</summary>
    public int LeftOnLine
    {
        get
        {
            while (position == words.Length && lines.MoveNext())
            {
                (words, position) = (WordsOf(lines.Current), 0);
                lineOfWords++;
            }

            return words.Length - position;
        }
    }

    public bool AtEnd => LeftOnLine == 0;

    public string Next(string what)
    {
        if (AtEnd)
        {
            throw Error($"the file ends before {what}.");
        }

        Line = lineOfWords;
        return words[position++];
    }

    public int Whole(string what, int least = 0, int most = int.MaxValue)
    {
        string word = Next(what);
        return NumberText.TryParse(word, out double value) && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Error(
                $"{what} must be a whole number from {least} to {most}, but is {Prose.Quoted(word)}.");
    }

    public double Real(string what) =>
        Next(what) is var word && NumberText.TryParse(word, out double value) && double.IsFinite(value)
            ? value
            : throw Error($"{what} must be a finite number, but is {Prose.Quoted(word)}.");

    /// <summary>The log of a table entry, which may be written beyond the range of a double, as 1e-400 is.</summary>
    public double LogOfWeight(string what)
    {
        string word = Next(what);
        if (NumberText.TryParse(word, out double value) && double.IsNormal(value) && value > 0)
        {
            return Math.Log(value);
        }

        string[] parts = word.Split('e', 'E');
        int exponent = 0;
        return parts.Length <= 2 && NumberText.TryParse(parts[0], out double mantissa) && mantissa >= 0
            && double.IsFinite(mantissa)
            && (parts.Length == 1 || int.TryParse(parts[1], CultureInfo.InvariantCulture, out exponent))
            ? Math.Log(mantissa) + exponent * Math.Log(10)
            : throw Error($"{what} must be a finite number that is not negative, but is {Prose.Quoted(word)}.");
    }

    public void ExpectEnd(string after)
    {
        if (!AtEnd)
        {
            string word = Next("");
            throw Error($"{Prose.Quoted(word)} follows {after}, where the file should end.");
        }
    }

    public WickException Error(string problem) => file.Error(Line, problem);

    // UAI files of 2016 mark a comment line with a lone c.
    private static string[] WordsOf(string line)
    {
        string[] found = line.Split('#', 2)[0].Split(Gaps, StringSplitOptions.RemoveEmptyEntries);
        return found is ["c", ..] or [['%', ..], ..] ? [] : found;
    }
}
