using Wick.Data.Cells;
using Wick.Data.Formats;
using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>Recognizes the format of an Ising model, and reads it.</summary>
internal static class SpinFile
{
    // Entries that a program computed apart may differ in their last digits.
    private const double SymmetryTolerance = 1e-10;

    public static string[] Formats => ["json", "uai", "fg", "coo", "gset", "matrix"];

    /// <summary>One of <see cref="Formats"/>, by the extension or else by the first line.</summary>
    public static string Detect(InputFile file) => file.Extension switch
    {
        _ when !file.IsText || MatrixMarket.Describes(file) => "matrix",
        _ when file.Utf8.Span.TrimStart(" \t\r\n"u8) is [(byte)'{', ..] => "json",
        ".json" or ".jsonl" or ".ndjson" => "json",
        ".uai" or ".fg" or ".coo" or ".gset" => file.Extension[1..],
        ".csv" or ".tsv" => "matrix",
        _ => DetectByFirstLine(file),
    };

    /// <summary>Reads any format but JSON.</summary>
    public static SpinModel Read(InputFile file, string format, string? variableType) => format switch
    {
        _ when MatrixMarket.Describes(file) => format == "matrix"
            ? ReadSparse(file)
            : throw new WickException($"{file.Name} is a MatrixMarket file, not {format}. Leave `Format` out."),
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
                : throw new WickException($"`Edges`: {Prose.Quoted(label)} is no variable of the model. "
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

    // The couplings become edges, so a large sparse matrix takes no N² memory.
    private static SpinModel ReadSparse(InputFile file)
    {
        var matrix = new MatrixMarket(file);
        if (matrix.Rows != matrix.Columns || matrix.Rows > InputLimits.Variables)
        {
            throw new WickException($"{file.Name} is {matrix.Rows} × {matrix.Columns}, "
                + $"but J must be square, with no more rows than the limit of {InputLimits.Variables}.");
        }

        var entries = new Dictionary<(int Row, int Column), double>();
        foreach ((int row, int column, double value) in matrix.Entries().Where(entry => entry.Value != 0))
        {
            entries[(row, column)] = entries.GetValueOrDefault((row, column)) + value;
        }

        var model = SpinModel.Empty(SpinModel.LabelsOf(Enumerable.Range(0, matrix.Rows)), file.Name);
        foreach (((int i, int j), double value) in entries)
        {
            double mirror = entries.GetValueOrDefault((j, i));
            if (Math.Abs(value - mirror) > SymmetryTolerance * Math.Abs(value))
            {
                throw new WickException($"{file.Name}: J must be symmetric, but entry ({i + 1}, {j + 1}) is "
                    + $"{Prose.Number(value)} and entry ({j + 1}, {i + 1}) is {Prose.Number(mirror)}.");
            }

            if (i <= j)
            {
                model.AddProduct(i, j, i == j ? value / 2 : value);
            }
        }

        return model;
    }

    private static string DetectByFirstLine(InputFile file)
    {
        var tokens = new Tokens(file);
        int words = tokens.LeftOnLine;
        string first = tokens.Next("the model");
        return UaiFormat.IsNetworkType(first) ? "uai" : (first.All(char.IsAsciiDigit), words) switch
        {
            _ when first.Contains('.', StringComparison.Ordinal) && CellText.LooksNumeric(first) => "matrix",
            (true, 1) => "fg",
            (true, 2) => "gset",
            (true, 3) => "coo",
            _ => throw tokens.Error(
                $"this starts no format that Wick knows. Name it with `Format = {string.Join('|', Formats)}`."),
        };
    }
}
