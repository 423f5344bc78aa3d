using System.Globalization;

namespace Wick.Numeric.Kernels;

/// <summary>How the pieces of a kernel expression are written. <see cref="KernelParser"/> reads them back.</summary>
internal sealed class KernelNotation(IReadOnlyList<string>? featureNames, string format)
{
    public const string Ard = "ard";
    public const string ColumnsKey = "columns";

    /// <summary>Whether a character may stand in a name without quotes.</summary>
    public static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '.';

    public static string Call(string name, IEnumerable<string> arguments) =>
        string.Join(", ", arguments) is { Length: > 0 } text ? $"{name}({text})" : name;

    public IEnumerable<string> Given(IEnumerable<Hyperparameter> hyperparameters) => hyperparameters
        .Where(parameter => parameter.Value is not null)
        .Select(parameter => $"{parameter.Name}={Number(parameter.Value!.Value)}");

    public string List(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Number))}]";

    public string Columns(int[] columns)
    {
        string[] names = [.. columns.Select(NameOf).Distinct().Select(Quote)];
        return $"{ColumnsKey}={(names is [string only] ? only : $"[{string.Join(", ", names)}]")}";
    }

    private static string Quote(string name) =>
        name.Length > 0 && name.All(IsPlain) ? name : $"'{name.Replace("'", "''", StringComparison.Ordinal)}'";

    private string NameOf(int column) => column < featureNames?.Count ? featureNames[column] : $"x{column}";

    private string Number(double value) => value.ToString(format, CultureInfo.InvariantCulture);
}
