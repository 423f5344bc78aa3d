using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>The ways in which people save and type the table of a mixed model.</summary>
public sealed class SavedFormTests : IDisposable
{
    private static readonly string Clean = File.ReadAllText(Sample.PathOf("typed/visits.csv"));

    private static readonly Dictionary<string, Func<string, string>> Forms = new()
    {
        ["semicolons and decimal commas"] = text => text.Replace(',', ';').Replace('.', ','),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["padded bars"] = text => text.Replace(",", " | ", StringComparison.Ordinal),
        ["every cell quoted"] = text => Regex.Replace(text, "[^,\n]+", "\"$0\""),
        ["a separator after each row"] = text => Regex.Replace(text, "([0-9])\n", "$1,\n"),
        ["Excel's first line and Windows' ends"] = text => $"\uFEFFsep=,\n{text}".ReplaceLineEndings("\r\n"),
        ["capitals"] = text => text.ToUpperInvariant(),
        ["a title"] = text => $"Visits in January\nExported on 2024-02-01\n\n{text}",
        ["a title padded with separators"] = text => $"Visits in January,,,,,,\n,,,,,,\n{text}",
        ["empty rows"] = text => text.Replace("\nS0", "\n\n,,,,,,\nS0", StringComparison.Ordinal) + ",,,,,,\n\n",
        ["dates with points"] = text => Dated(text, "dd.MM.yyyy"),
        ["American dates"] = text => Dated(text, "M/d/yyyy"),
        ["named months"] = text => Dated(text, "d MMM yyyy"),
        ["spaces around levels"] = text => text.Replace("\nS1,", "\n S1\u00A0,", StringComparison.Ordinal),
        ["a group typed in full width"] = text => new Regex("S3").Replace(text, "Ｓ３", 1),
        ["a gap typed as NA"] = text => text.Replace(",,", ",NA,", StringComparison.Ordinal),
    };

    private static readonly Lazy<JsonElement> CleanFit = new(() => Fit(Sample.PathOf("typed/visits.csv")).JsonLines[0]);

    private readonly Scratch scratch = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Another_form_gives_the_clean_result(string form)
    {
        static double[] Numbers(JsonElement fit) =>
            [fit.Number("logZ"), .. fit.GetProperty("coefficients").EnumerateArray().Select(row => row.Number("mean"))];
        string text = Forms[form](Clean);

        Outcome outcome = Fit(scratch.Write("visits.csv", Encoding.UTF8.GetBytes(text)));

        Assert.NotEqual(Clean, text);
        Assert.Equal(Numbers(CleanFit.Value), Numbers(outcome.Succeeded().JsonLines[0]));
    }

    [Theory]
    [InlineData("S3", "s3", "'s3' and 'S3', which differ only in case")]
    [InlineData("none", "none.", "which differ only in case, accents, spaces or punctuation")]
    [InlineData("1\\.38", "about 1.38", "line 2, column 6 (dose): 'about 1.38' is not a number")]
    [InlineData("2024-01-..", "2024-01-32", "line 2, column 3 (day): '2024-01-32' is not a date")]
    public void A_slip_gets_a_message_that_names_it(string typed, string slip, string message) =>
        Assert.Contains(message, Fit(scratch.Write("visits.csv", new Regex(typed).Replace(Clean, slip, 1))).Error);

    [Fact]
    public void Dates_that_could_be_either_way_round_get_a_message() =>
        Assert.Contains("--date-order dmy", Fit(scratch.Write("visits.csv", Dated(Clean, "dd/MM/yyyy"))).Error);

    private static Outcome Fit(string path) => Tool.Run(
        "glm", path, "--formula", "y ~ arm + day + smoker + age + dose + (1 | site)", "--missing", "drop", "--json");

    private static string Dated(string text, string format) => Regex.Replace(
        text, "2024-01-..", date => DateTime.Parse(date.Value, CultureInfo.InvariantCulture)
            .ToString(format, CultureInfo.InvariantCulture));
}
