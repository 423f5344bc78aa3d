using System.Text.Json;
using System.Text.RegularExpressions;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>
/// dimod's binary quadratic models, as JSON and as COO lines. They give an energy, so the weight is exp(−E).
/// </summary>
internal static partial class DimodFormat
{
    public static bool Describes(JsonProblem problem) => problem.Has("variable_type") || problem.Has("linear_biases");

    /// <summary>Reads what <c>to_serializable</c> gives, in schema 2 or 3.</summary>
    public static SpinModel ReadJson(JsonProblem problem, string? variableType)
    {
        problem.WarnOfKeysOtherThan(
            "type", "version", "use_bytes", "index_type", "bias_type", "num_variables", "num_interactions",
            "variable_labels", "variable_type", "offset", "info", "linear_biases", "quadratic_biases",
            "quadratic_head", "quadratic_tail");
        if (problem.Has("use_bytes") && problem.Get("use_bytes").ValueKind == JsonValueKind.True)
        {
            throw new WickException(
                "The biases are packed as bytes. Save the model with to_serializable(use_bytes=False).");
        }

        bool isBinary = IsBinary(problem.Text("variable_type"), variableType, "variable_type");
        double[] linear = problem.List("linear_biases");
        double[] quadratic = problem.List("quadratic_biases");
        CheckCount(problem, "num_variables", linear.Length);
        CheckCount(problem, "num_interactions", quadratic.Length);
        int[] heads = Indices(problem, "quadratic_head", quadratic.Length, linear.Length);
        int[] tails = Indices(problem, "quadratic_tail", quadratic.Length, linear.Length);

        var model = SpinModel.Empty(Labels(problem, linear.Length), "linear_biases");
        model.LogConstant = problem.Keys.Contains("offset") ? -problem.Number("offset") : 0;
        for (int i = 0; i < linear.Length; i++)
        {
            AddEnergy(model, i, i, linear[i], isBinary);
        }

        for (int k = 0; k < quadratic.Length; k++)
        {
            int tail = heads[k] != tails[k]
                ? tails[k]
                : throw new WickException($"quadratic_biases[{k}] joins variable {heads[k]} to itself.");
            AddEnergy(model, heads[k], tail, quadratic[k], isBinary);
        }

        return model;
    }

    /// <summary>
    /// Reads lines "u v bias", where u = v is a linear bias. The variables are those that the lines name.
    /// </summary>
    public static SpinModel ReadCoo(InputFile file, string? variableType)
    {
        string declared = file.Lines().Select(line => TypeHeader().Match(line))
            .FirstOrDefault(match => match.Success)?.Groups[1].Value
            ?? variableType
            ?? throw new WickException($"{file.Name} looks like dimod's COO format, but has no line '# vartype=…'. "
                + "Add `VariableType = spin` or `VariableType = binary`, or name another format with `Format`.");
        bool isBinary = IsBinary(declared, variableType, $"{file.Name}: vartype");
        var terms = new List<(int U, int V, double Bias)>();
        for (var tokens = new Tokens(file); !tokens.AtEnd;)
        {
            int words = tokens.LeftOnLine;
            int u = tokens.Whole("a variable");
            terms.Add(words == 3
                ? (u, tokens.Whole("a variable"), tokens.Real("the bias"))
                : throw tokens.Error($"a line must be two variables and a bias, but this one has {words} values."));
        }

        int[] labels = [.. terms.SelectMany(term => new[] { term.U, term.V }).Distinct().Order()];
        var model = SpinModel.Empty(SpinModel.LabelsOf(labels), file.Name);
        foreach ((int u, int v, double bias) in terms)
        {
            AddEnergy(model, Array.BinarySearch(labels, u), Array.BinarySearch(labels, v), bias, isBinary);
        }

        return model;
    }

    // A binary variable is (1 + x) / 2 in terms of its spin x.
    private static void AddEnergy(SpinModel model, int i, int j, double bias, bool isBinary)
    {
        double weight = !isBinary ? -bias : i == j ? -bias / 2 : -bias / 4;
        model.LogConstant += isBinary ? weight : 0;
        if (i == j)
        {
            model.Fields[i] += weight;
            return;
        }

        model.AddProduct(i, j, weight);
        model.Fields[i] += isBinary ? weight : 0;
        model.Fields[j] += isBinary ? weight : 0;
    }

    private static bool IsBinary(string declared, string? requested, string place)
    {
        string type = declared.ToLowerInvariant();
        return type is not ("spin" or "binary")
            ? throw new WickException($"{place} must be SPIN or BINARY, but is {Prose.Quoted(declared)}.")
            : requested is not null && requested != type
                ? throw new WickException($"{place} is {declared}, but `VariableType` says {requested}.")
            : type == "binary";
    }

    private static void CheckCount(JsonProblem problem, string key, int count)
    {
        if (problem.Has(key) && problem.Number(key) != count)
        {
            throw new WickException($"{key} is {problem.Number(key)}, but there are {count} biases.");
        }
    }

    private static int[] Indices(JsonProblem problem, string key, int length, int variables) =>
        [.. problem.Vector(key, length).Select((value, k) => double.IsInteger(value) && value >= 0 && value < variables
            ? (int)value
            : throw new WickException(
                $"{key}[{k}] must be a whole number from 0 to {variables - 1}, but is {value}."))];

    private static string[] Labels(JsonProblem problem, int count)
    {
        if (!problem.Has("variable_labels"))
        {
            return SpinModel.LabelsOf(Enumerable.Range(0, count));
        }

        return problem.Get("variable_labels") is { ValueKind: JsonValueKind.Array } labels
            && labels.GetArrayLength() == count
            ? [.. labels.EnumerateArray().Select(label => label.ValueKind == JsonValueKind.String
                ? label.GetString()!
                : string.Concat(label.GetRawText().Where(letter => !char.IsWhiteSpace(letter))))]
            : throw new WickException($"variable_labels must be an array of {count} labels, one for each linear bias.");
    }

    [GeneratedRegex(@"^\s*#.*?vartype\s*[:=]\s*(\w+)")]
    private static partial Regex TypeHeader();
}
