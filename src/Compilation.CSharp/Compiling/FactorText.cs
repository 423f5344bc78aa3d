using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Compilation.Compiling;

/// <summary>
/// The text of a factor file, and where it came from. The symbolic layer is loaded only when it is used.
/// </summary>
internal sealed class FactorText
{
    private readonly string? origin;
    private readonly string? text;

    private FactorText(string? origin, string? text) => (this.origin, this.text) = (origin, text);

    public string Content => text ?? FactorFile.TextOf(origin);

    public static FactorText Of(string text) => new(null, text);

    /// <summary>A known name stands for the embedded file, and anything else for a path.</summary>
    public static FactorText Find(string nameOrPath) =>
        new(nameOrPath, FactorKinds.Names.Contains(nameOrPath) ? null : Read(nameOrPath));

    /// <summary>Parses the text and works with it. A fault is reported with the file, its line and a pointer.</summary>
    public T Use<T>(Func<FactorFile, T> work)
    {
        try
        {
            return work(FactorFile.Parse(Content));
        }
        catch (FactorFileException fault)
        {
            string place = origin is null ? "The factor text" : origin;
            throw new WickException($"{place}, {fault.Message}{Excerpt(fault.Line, fault.Column)}", fault);
        }
    }

    private static string Read(string path)
    {
        if (!File.Exists(path))
        {
            string advice = File.Exists(path + ".factor")
                ? $"Did you mean '{path}.factor'?"
                : $"Give the path of a factor file, or one of: {string.Join(", ", FactorKinds.Names)}.";
            throw new WickException($"There is no factor named '{path}', and no such file. {advice}");
        }

        try
        {
            // One character past the limit is enough for the parser to refuse a file, however long it is.
            using var reader = new StreamReader(path);
            var buffer = new char[Limits.Characters + 2];
            return new string(buffer, 0, reader.ReadBlock(buffer));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new WickException($"Cannot read {path}: {error.Message}", error);
        }
    }

    private string Excerpt(int line, int column)
    {
        string whole =
            Content.Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r').ElementAtOrDefault(line - 1)
                ?? "";
        if (whole.Length == 0 || column > whole.Length + 1)
        {
            return "";
        }

        int start = Math.Max(0, column - 60);
        string shown = string.Concat(whole.Skip(start).Take(100).Select(c => char.IsControl(c) ? ' ' : c));
        return $"\n  {shown}\n  {new string(' ', column - 1 - start)}^";
    }
}
