using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>Recognizes the format of an Ising model, and reads it.</summary>
internal static class SpinFile
{
    public static string[] Formats => ["json", "uai", "fg", "coo", "gset", "matrix"];

    /// <summary>One of <see cref="Formats"/>, by the extension or else by the first line.</summary>
    public static string Detect(InputFile file) => file.Extension switch
    {
        _ when file.Utf8.Span.TrimStart(" \t\r\n"u8) is [(byte)'{', ..] => "json",
        ".json" or ".jsonl" or ".ndjson" => "json",
        ".uai" or ".fg" or ".coo" or ".gset" => file.Extension[1..],
        ".csv" or ".tsv" => "matrix",
        _ => DetectByFirstLine(file),
    };

    /// <summary>Reads any format but JSON.</summary>
    public static SpinModel Read(InputFile file, string format, string? variableType) => format switch
    {
        "uai" => UaiFormat.ReadModel(file),
        "fg" => LibDaiFormat.Read(file),
        "coo" => DimodFormat.ReadCoo(file, variableType),
        "gset" => GsetFormat.Read(file),
        _ => Numbered(ArrayFile.ReadSquare(file, out string?[] headings), headings),
    };

    public static SpinModel Read(JsonProblem problem, string? variableType)
    {
        if (DimodFormat.Describes(problem))
        {
            return DimodFormat.ReadJson(problem, variableType);
        }

        problem.WarnOfKeysOtherThan("J", "theta");
        SpinModel model = Numbered(problem.Square("J"));
        model.Fields = problem.Vector("theta", model.Labels.Count, absent: 0);
        return model;
    }

    /// <summary>Reads pairs of variables, with any of space, comma and hyphen between them.</summary>
    public static List<(int, int)> ReadEdges(string text, SpinModel model)
    {
        Dictionary<string, int> indices = model.Indices();
        int[] ends = [.. text.Split(" \t\r\n,;-[]".ToCharArray(),  StringSplitOptions.RemoveEmptyEntries)
            .Select(label => indices.TryGetValue(label, out int index)
                ? index
                : throw new WickException($"`Edges`: '{SafeText.Shortened(label)}' is no variable of the model. "
                    + "Give pairs such as 0-1,1-2, or a file of them."))];
        return ends.Length % 2 == 0
            ? [.. ends.Chunk(2).Select(pair => (pair[0], pair[1]))]
            : throw new WickException($"`Edges` has {ends.Length} variables, which do not make pairs.");
    }

    private static SpinModel Numbered(double[,] couplings, string?[]? headings = null) =>
        new(ArrayFile.AsLabels(headings ?? [null]) ?? SpinModel.LabelsOf(Enumerable.Range(0, couplings.GetLength(0))))
        {
            Couplings = couplings,
            Headings = headings,
        };

    private static string DetectByFirstLine(InputFile file)
    {
        var tokens = new Tokens(file);
        int words = tokens.LeftOnLine;
        string first = tokens.Next("the model");
        return UaiFormat.IsNetworkType(first) ? "uai" : (first.All(char.IsAsciiDigit), words) switch
        {
            (true, 1) => "fg",
            (true, 2) => "gset",
            (true, 3) => "coo",
            _ => throw tokens.Error(
                $"this starts no format that Wick knows. Name it with `Format = {string.Join('|', Formats)}`."),
        };
    }
}
