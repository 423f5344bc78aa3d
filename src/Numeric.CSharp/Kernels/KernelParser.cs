using System.Globalization;
using System.Text;

namespace Wick.Numeric.Kernels;

/// <summary>
/// Reads a kernel expression: sum = product {"+" product}; product = term {"*" term};
/// term = "(" sum ")" | name ["(" key "=" value {"," key "=" value} ")"]; value = item | "[" item {"," item} "]".
/// </summary>
internal sealed class KernelParser(string text, IReadOnlyList<string>? featureNames)
{
    /// <summary>More kernels and brackets than any model needs, and too few to overflow the stack.</summary>
    private const int MostTerms = 200;

    /// <summary>How much of the text after a mistake is quoted.</summary>
    private const int QuotedLength = 20;

    private int position;
    private int terms;

    public Kernel Parse()
    {
        Kernel kernel = Sum();
        return Next() == text.Length ? kernel : throw Mistake(position, "expected + or * here");
    }

    private Kernel Sum()
    {
        Kernel kernel = Product();
        while (Take('+'))
        {
            kernel += Product();
        }

        return kernel;
    }

    private Kernel Product()
    {
        Kernel kernel = Term();
        while (Take('*'))
        {
            kernel *= Term();
        }

        return kernel;
    }

    private Kernel Term()
    {
        if (++terms > MostTerms)
        {
            throw Mistake(Next(), $"there are more than {MostTerms} kernels and brackets");
        }

        if (Take('('))
        {
            Kernel inner = Sum();
            Require(')', "+, * or )");
            return inner;
        }

        int start = Next();
        string name = Word();
        KernelKind kind =
            Array.Find(KernelKind.All, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw Mistake(start, $"expected one of {string.Join(", ", KernelKind.All.Select(known => known.Name))}");
        var scales = new Scales(kind.HasLengthscale ? [null] : [], null, false);
        return Take('(') && !Take(')') ? WithArguments(kind, scales) : kind.Create(scales);
    }

    private Kernel WithArguments(KernelKind kind, Scales scales)
    {
        string[] keys = kind.HasLengthscale
            ? [.. kind.Parameters, KernelNotation.Ard, KernelNotation.ColumnsKey]
            : [.. kind.Parameters, KernelNotation.ColumnsKey];
        HashSet<string> seen = [];
        int[]? columns = null;
        do
        {
            int start = Next();
            string key = Word();
            if (!keys.Contains(key) || !seen.Add(key))
            {
                throw Mistake(start, keys.Contains(key)
                    ? $"{key} is given twice"
                    : $"{kind.Name} takes NAME=VALUE, where NAME is one of {string.Join(", ", keys)}");
            }

            if (key == KernelNotation.Ard)
            {
                scales = scales with { PerFeature = !Take('=') || Truth() || scales.PerFeature };
                continue;
            }

            Require('=', $"= and a value for {key}");
            if (key == KernelNotation.ColumnsKey)
            {
                columns = [.. (Take('[') ? List(Feature) : [Feature()]).SelectMany(group => group).Distinct()];
                continue;
            }

            scales = key switch
            {
                Kernel.Lengthscale when Take('[') =>
                    scales with { Lengthscales = List<double?>(() => Number(key)), PerFeature = true },
                Kernel.Lengthscale => scales with { Lengthscales = [Number(key)] },
                Kernel.Amplitude => scales with { Amplitude = Number(key) },
                _ => scales with { Shape = Number(key) },
            };
        }
        while (Take(','));

        Require(')', "a comma or )");
        return columns is null ? kind.Create(scales) : kind.Create(scales).On(columns);
    }

    private T[] List<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (Take(','))
        {
            items.Add(item());
        }

        Require(']', "a comma or ]");
        return [.. items];
    }

    private double Number(string key)
    {
        int start = Next();
        string digits = Run(letter => KernelNotation.IsPlain(letter) || letter is '+' or '-');
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value is > Hyperparameter.Lower and < Hyperparameter.Upper
                ? value
                : throw Mistake(start, $"the {key} must be a number above zero (from 1e-150 to 1e150)");
    }

    private bool Truth()
    {
        int start = Next();
        return bool.TryParse(Word(), out bool value) ? value : throw Mistake(start, "expected true or false");
    }

    /// <summary>The columns of the feature that is named next.</summary>
    private int[] Feature()
    {
        int start = Next();
        string name = Take('\'') ? Quoted('\'') : Take('"') ? Quoted('"') : Word();
        if (featureNames is null)
        {
            return name is ['x', .. string digits] && int.TryParse(digits, NumberStyles.None, null, out int column)
                ? [column]
                : throw Mistake(start, "the features have no names, so they are called x0, x1 and so on");
        }

        const int Listed = 12;
        string[] known = [.. featureNames.Distinct()];
        return Enumerable.Range(0, featureNames.Count).Where(k => featureNames[k] == name).ToArray() is [_, ..] found
            ? found
            : throw Mistake(start, $"expected one of the features {string.Join(", ", known.Take(Listed))}"
                + $"{(known.Length > Listed ? ", …" : "")} (in quotes if its name has spaces or signs)");
    }

    /// <summary>The text up to the closing quote. A quote inside it is doubled.</summary>
    private string Quoted(char quote)
    {
        int start = position - 1;
        var name = new StringBuilder();
        while (true)
        {
            name.Append(Run(letter => letter != quote));
            if (position++ == text.Length)
            {
                throw Mistake(start, "this quote is never closed");
            }

            if (position == text.Length || text[position] != quote)
            {
                return name.ToString();
            }

            name.Append(text[position++]);
        }
    }

    private string Word() => Run(KernelNotation.IsPlain);

    private string Run(Func<char, bool> belongs)
    {
        int start = position;
        while (position < text.Length && belongs(text[position]))
        {
            position++;
        }

        return text[start..position];
    }

    /// <summary>Skips spaces, and gives the position after them.</summary>
    private int Next()
    {
        Run(char.IsWhiteSpace);
        return position;
    }

    private bool Take(char sign)
    {
        bool found = Next() < text.Length && text[position] == sign;
        position += found ? 1 : 0;
        return found;
    }

    private void Require(char sign, string expected)
    {
        if (!Take(sign))
        {
            throw Mistake(position, $"expected {expected}");
        }
    }

    private WickException Mistake(int at, string what)
    {
        string rest = text.Length - at > QuotedLength ? text[at..(at + QuotedLength)] + "…" : text[at..];
        string place = at == text.Length ? "at its end" : $"at character {at + 1} ('{rest}')";
        return new WickException($"The kernel expression has a mistake {place}: {what}.");
    }
}
