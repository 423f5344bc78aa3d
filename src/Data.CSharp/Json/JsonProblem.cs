using System.Text.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Json;

/// <summary>A JSON object read as numbers, vectors and matrices, with messages that name the entry.</summary>
internal sealed class JsonProblem
{
    private readonly Dictionary<string, JsonElement> members = [];

    public JsonProblem(JsonElement element, Action<string> warn, string what = "A problem")
    {
        Warn = warn;
        if (element.ValueKind != JsonValueKind.Object)
        {
            string hint = element.ValueKind == JsonValueKind.Array
                ? " For several problems, write one object a line in a .jsonl file."
                : "";
            throw new WickException($"{what} must be a JSON object, but is {Show(element)}.{hint}");
        }

        foreach (JsonProperty member in element.EnumerateObject())
        {
            if (!members.TryAdd(member.Name, member.Value))
            {
                throw new WickException($"The key '{SafeText.Shortened(member.Name)}' is given twice.");
            }
        }
    }

    public Action<string> Warn { get; }

    public IEnumerable<string> Keys => members.Keys;

    /// <summary>Whether the key is there with a value other than null.</summary>
    public bool Has(string key) =>
        members.TryGetValue(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

    public JsonElement Get(string key) =>
        Has(key) ? members[key] : throw new WickException($"The key '{key}' is missing.");

    public void WarnOfKeysOtherThan(params string[] known)
    {
        foreach (string key in members.Keys)
        {
            if (Array.IndexOf(known, key) < 0)
            {
                Warn($"The key '{SafeText.Shortened(key)}' is unknown, and was ignored.{Spelling.Suggest(key, known)}");
            }
        }
    }

    public string Text(string key) => Get(key) is { ValueKind: JsonValueKind.String } text
        ? text.GetString()!
        : throw new WickException($"{key} must be a string, but is {Show(Get(key))}.");

    public double Number(string key) =>
        TryRead(Get(key), null, out double value) ? value : throw NotANumber(key, Get(key));

    /// <summary>An array of any length, or one number.</summary>
    public double[] List(string key) =>
        Vector(key, Get(key).ValueKind == JsonValueKind.Array ? Get(key).GetArrayLength() : 1);

    /// <summary>An array of the given length, or one number for all its entries.</summary>
    /// <param name="key">The key.</param>
    /// <param name="length">The number of entries.</param>
    /// <param name="absent">What a missing key means; null if it is needed.</param>
    /// <param name="nullEntry">What a null in the array means; null if that is an error.</param>
    public double[] Vector(string key, int length, double? absent = null, double? nullEntry = null)
    {
        double[] values = new double[length];
        if (absent is not null && !Has(key))
        {
            Array.Fill(values, absent.Value);
        }
        else if (Get(key).ValueKind != JsonValueKind.Array)
        {
            Array.Fill(values, Number(key));
        }
        else if (Get(key).GetArrayLength() != length)
        {
            throw new WickException($"{key} has {Get(key).GetArrayLength()} entries, but {length} are needed.");
        }
        else
        {
            int i = 0;
            foreach (JsonElement entry in Get(key).EnumerateArray())
            {
                values[i] =
                    TryRead(entry, nullEntry, out double value) ? value : throw NotANumber($"{key}[{i}]", entry);
                i++;
            }
        }

        return values;
    }

    /// <summary>An array of rows, or one number for a 1 × 1 matrix, as MATLAB writes it.</summary>
    public double[,] Square(string key)
    {
        JsonElement rows = Get(key);
        if (rows.ValueKind == JsonValueKind.Number)
        {
            return new[,] { { Number(key) } };
        }

        int size = LengthOf(rows, key);
        InputLimits.CheckMatrix(size, key);
        return Rows(key, size, isSquare: true);
    }

    /// <summary>An array of rows, each with an entry for every variable.</summary>
    public double[,] Matrix(string key, int columns) => Rows(key, columns, isSquare: false);

    private double[,] Rows(string key, int columns, bool isSquare)
    {
        JsonElement rows = Get(key);
        int size = LengthOf(rows, key), i = 0;
        foreach (JsonElement row in rows.EnumerateArray())
        {
            if (row.ValueKind != JsonValueKind.Array || row.GetArrayLength() != columns)
            {
                throw new WickException($"{key}[{i}] has {LengthOf(row, $"{key}[{i}]")} entries, but "
                    + (isSquare ? $"{key} has {size} rows and must be square." : $"there are {columns} variables."));
            }

            i++;
        }

        double[,] matrix = new double[size, columns];
        i = 0;
        foreach (JsonElement row in rows.EnumerateArray())
        {
            int j = 0;
            foreach (JsonElement entry in row.EnumerateArray())
            {
                matrix[i, j] =
                    TryRead(entry, null, out double value) ? value : throw NotANumber($"{key}[{i}, {j}]", entry);
                j++;
            }

            i++;
        }

        return matrix;
    }

    private static int LengthOf(JsonElement array, string name) => array.ValueKind == JsonValueKind.Array
        ? array.GetArrayLength()
        : throw new WickException($"{name} must be an array, but is {Show(array)}.");

    private static bool TryRead(JsonElement element, double? nullValue, out double value)
    {
        value = nullValue ?? 0;
        return element.ValueKind switch
        {
            JsonValueKind.Number => element.TryGetDouble(out value),
            JsonValueKind.String => NumberText.TryParse(element.GetString(), out value),
            JsonValueKind.Null => nullValue is not null,
            _ => false,
        };
    }

    private static WickException NotANumber(string name, JsonElement element) =>
        new($"{name} must be a number, but is {Show(element)}.");

    private static string Show(JsonElement element) => SafeText.Shortened(element.GetRawText());
}
