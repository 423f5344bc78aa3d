using System.Text.Json;

namespace Wick.EndToEnd.Tests.Shell;

/// <summary>What only a real process shows: its streams, its exit status and its locale.</summary>
public class ProcessTests
{
    private static readonly string Program = Path.Combine(AppContext.BaseDirectory, "wick.dll");

    [Fact]
    public async Task A_locale_with_decimal_commas_changes_nothing()
    {
        string[] call = [Program, "box", "--covariance", "examples/covariance.csv", "--lower", "0.0", "--json"];

        Outcome outcome =
            await Dotnet.RunAsync(Repository.Root, call, ("LC_ALL", "de_DE.UTF-8"), ("LANG", "de_DE.UTF-8"));

        JsonElement result = Assert.Single(outcome.Succeeded().JsonLines);
        Assert.InRange(result.Number("errorEstimate"), Math.Abs(result.Number("logZ") + Math.Log(7)), 0.1);
        Assert.Empty(outcome.Error);
    }

    [Fact]
    public async Task The_Parquet_library_is_loaded_only_for_a_Parquet_file()
    {
        using var scratch = new Scratch();
        foreach (string name in Directory.GetFiles(AppContext.BaseDirectory).Select(Path.GetFileName).OfType<string>())
        {
            if (name.Split('.')[0] is "wick" or "Wick" or "System" or "MathNet")
            {
                File.Copy(Path.Combine(AppContext.BaseDirectory, name), scratch.PathOf(name));
            }
        }

        Task<Outcome> Fit(string extension) => Dotnet.RunAsync(
            Repository.PathOf("tests/Fixtures/files/typed"),
            [scratch.PathOf("wick.dll"), "glm", $"visits.{extension}", "--formula", "y ~ dose", "--json"]);

        (await Fit("csv")).Succeeded();
        Assert.Contains("Could not load file or assembly 'Parquet", (await Fit("parquet")).Error);
    }

    [Fact]
    public async Task Empty_standard_input_is_bad_input() =>
        (await Dotnet.RunAsync(Repository.Root, [Program, "box", "-"])).Refused("error: standard input is empty.");
}
