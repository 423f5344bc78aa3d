using System.Text.Json;
using System.Text.RegularExpressions;
using Wick.Cli;
using Wick.Cli.Shell;
using Wick.Data;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Wick.Data without the command.</summary>
public class LibraryTests
{
    private static readonly ModelDescription Description =
        new() { Missing = MissingCells.Impute, Standardize = true, Lengthscale = [1], Amplitude = 1 };

    [Fact]
    public void Columns_in_memory_give_what_the_command_gives_for_their_file()
    {
        string[][] rows = [.. File.ReadLines(Sample.PathOf("shop.csv")).Skip(1).Select(line => line.Split(','))];
        IEnumerable<double> Numbers(int j) =>
            rows.Select(row => row[j] == "" ? double.NaN : JsonElement.Parse(row[j]).Number());
        var table = new Table(
            Column.FromDates("day", rows.Select(row => (DateTime?)JsonElement.Parse($"\"{row[0]}\"").GetDateTime())),
            Column.FromWords("city", rows.Select(row => row[1])),
            Column.FromNumbers("income", Numbers(2)),
            Column.FromNumbers("size", Numbers(3)),
            Column.FromWords("bought", rows.Select(row => row[4])));

        JsonElement library = JsonElement.Parse(new TableModel(table, Description).Fit().ToJson());

        JsonElement command =
            Tool.Json(["gp", Sample.PathOf("shop.csv"), "--missing", "impute", "--standardize", .. Sample.Given]);
        Assert.All(command.EnumerateObject().Where(key => key.Name != "seconds"), key =>
            Assert.Equal(key.Value.GetRawText(), library.GetProperty(key.Name).GetRawText()));
    }

    [Fact]
    public void A_description_goes_to_JSON_and_back()
    {
        const string Json = """
            {"target":"y","ignore":["id"],"missing":"drop","dateOrder":"dmy","parameters":{"upper":"inf"},"ard":true}
            """;

        var description = ModelDescription.FromJson(ModelDescription.FromJson(Json).ToJson());

        Assert.Equal(
            ("y", "id", "se", true), (description.Target, description.Ignore[0], description.Kernel, description.Ard));
        Assert.Equal((MissingCells.Drop, DateOrder.Dmy), (description.Missing, description.DateOrder));
        Assert.Equal(double.PositiveInfinity, description.Parameters["upper"]);
    }

    [Theory]
    [InlineData("""{"tagret": "y"}""", "tagret")]
    [InlineData("""{"missing": "guess"}""", "$.missing")]
    [InlineData("""{"ignore": null}""", "$.ignore")]
    [InlineData("""{"amplitude": "big"}""", "$.amplitude")]
    public void A_faulty_description_is_named(string json, string message) =>
        Assert.Contains(message, Assert.Throws<WickException>(() => ModelDescription.FromJson(json)).Message);

    [Fact]
    public void A_saved_coding_gives_the_same_inputs()
    {
        var table = Table.Read(Sample.PathOf("shop.csv"));
        TrainingData training = Model.OfKernel(table, Description).Data;

        TableCoding coding = RecordJson.Read<TableCoding>(RecordJson.Write(training.Coding), "The coding");

        var again = new NewData(table, Description, coding, training.Target, Sample.Ignore);
        Assert.Equal(CodedFeature.Inputs(training.Features), CodedFeature.Inputs(again.Features));
    }

    [Fact]
    public void A_library_caller_is_told_of_properties_and_rows()
    {
        var table = new Table(Column.FromNumbers("x", [1, double.NaN]), Column.FromWords("y", ["a", "b"]));

        string message = Assert.Throws<WickException>(() => new TableModel(table)).Message;

        Assert.Contains("row 1, column 1 (x)", message);
        Assert.Contains("`Missing = drop`", message);
        Assert.Throws<WickException>(() => new Table(table.Columns[0], Column.FromNumbers("short", [1])));
    }

    [Fact]
    public void Every_option_that_a_message_names_is_a_flag()
    {
        string[] flags =
            [.. Application.Commands().SelectMany(command => command.Options).Select(option => option.Name)];
        string[] source = [.. Directory.GetFiles(
            Repository.PathOf("src/Data.CSharp"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(File.ReadLines)
            .Where(line => line.Contains('"') && !line.Contains("///", StringComparison.Ordinal))];

        string[] named =
            [.. source.SelectMany(line => Regex.Matches(line, @"`([A-Z]\w+)")).Select(match => $"{match}`")];

        Assert.NotEmpty(named);
        Assert.All(named, option => Assert.Contains(FlagWording.Of(option), flags));
        Assert.DoesNotContain(source, line => Regex.IsMatch(line, "[ \"]--[a-z]"));
    }
}
