using System.Text.Json;
using Wick.Data;
using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>The formats that declare their columns' types: Parquet, workbooks and ARFF.</summary>
public class TypedFormatTests
{
    [Theory]
    [InlineData("visits.xlsx")]
    [InlineData("visits.arff")]
    [InlineData("visits.parquet")]
    [InlineData("polars.parquet")]
    public void One_table_gives_one_fit_in_every_format(string name)
    {
        static string[] Fit(string name)
        {
            string[] input = [Sample.PathOf($"typed/{name}"), "--missing", "drop"];
            JsonElement mixed = Tool.Json(["glm", .. input, "--formula", "y ~ . - site + (1 | site)"]);
            JsonElement process = Tool.Json(["gp", .. input, "--standardize", .. Sample.Given]);

            // A level is named as its file spells it: smokerTrue or smokerTRUE.
            string coefficients = $"{mixed.GetProperty("coefficients")}".ToUpperInvariant();
            return [coefficients, $"{mixed.Number("logZ")}", $"{process.Number("logZ")}"];
        }

        Assert.Equal(Fit("visits.csv"), Fit(name));
    }

    [Theory]
    [InlineData("int8", "Numbers", "-1", "3")]
    [InlineData("uint32", "Numbers", "4000000000", "3")]
    [InlineData("id", "Numbers", "1152921504606846977", "1152921504606846978")]
    [InlineData("float32", "Numbers", "0.5", "NaN")]
    [InlineData("decimal", "Numbers", "-1.25", "3")]
    [InlineData("truth", "Levels", "TRUE", "FALSE")]
    [InlineData("word", "Levels", "NA", "12")]
    [InlineData("date", "Dates", "2024-03-01", "1960-01-02")]
    [InlineData("naive", "Dates", "2024-03-01 14:30:05.25", "1960-01-02")]
    [InlineData("zoned", "Dates", "2024-03-01 14:30:05.25", "2024-03-01 14:30:05.25")]
    [InlineData("time", "Times", "14:30:05.25", "00:01")]
    [InlineData("duration", "Numbers", "1.5", "0")]
    [InlineData("record.part", "Numbers", "1", "2")]
    public void Parquet_keeps_types_and_gaps(string name, string kind, string first, string last)
    {
        Table table = Read("types.parquet");
        Column column = table.Get(name);

        Assert.Equal((kind, first, last), ($"{column.Kind}", column[0], column[2]));
        Assert.Equal((false, true), (column.IsMissing(0), column.IsMissing(1)));
        Assert.Contains("skipped 'list', whose cells are lists", Assert.Single(table.Warnings));
    }

    [Theory]
    [InlineData("none")]
    [InlineData("snappy")]
    [InlineData("gzip")]
    [InlineData("brotli")]
    [InlineData("zstd")]
    [InlineData("lz4")]
    public void Parquet_keeps_categories_in_order_and_a_named_index_first(string codec)
    {
        Table table = Read($"grades_{codec}.parquet");

        Assert.Equal(["key", "grade", "code", "month"], table.Columns.Select(column => column.Heading));
        Assert.Equal(["mid", "high", "", "low"], table.Get("grade").Cells);
        Assert.Equal(["low", "unused", "mid", "high"], table.Get("grade").Source.LevelOrder!.Distinct());
        Assert.True(table.Get("grade").Source.IsOrdinal);
        Assert.Equal(ColumnKind.Levels, table.Get("code").Kind);
        Assert.Contains("'month' is of the type 'pandas.period'", Assert.Single(table.Warnings));
    }

    [Theory]
    [InlineData("smoker")]
    [InlineData("arm")]
    public void A_column_that_the_library_would_misread_is_refused_if_it_is_used(string name)
    {
        static double LogZ(string file) =>
            Tool.Json("glm", Sample.PathOf($"typed/{file}"), "--formula", "y ~ dose + site").Number("logZ");

        Assert.Equal(LogZ("visits.csv"), LogZ("encoded.parquet"));
        Tool.Run("glm", Sample.PathOf("typed/encoded.parquet"), "--formula", $"y ~ {name}")
            .Refused($"an encoding in the column '{name}' that Wick cannot read");
    }

    [Fact]
    public void A_truncated_parquet_file_is_refused()
    {
        byte[] whole = File.ReadAllBytes(Sample.PathOf("typed/visits.parquet"));

        Assert.All([5, 100, whole.Length / 2, whole.Length - 1], length => Assert.Contains(
            "a Parquet file that is damaged",
            Assert.Throws<WickException>(() => TableReader.Read(Sample.File(whole[..length]))).Message));
    }

    [Theory]
    [InlineData("times_1900.xlsx", "2024-01-01")]
    [InlineData("times_1904.xlsx", "1904-01-01")]
    public void A_workbook_keeps_times_and_durations_in_either_calendar(string name, string firstDate)
    {
        Table table = Read(name);

        Assert.Equal([ColumnKind.Times, ColumnKind.Times, ColumnKind.Dates], table.Columns.Select(c => c.Kind));
        Assert.Equal([6.5, 0, 23.25], table.Get("time").Hours(""));
        Assert.Equal([100.5, -0.75, 2], table.Get("duration").Hours(""));
        Assert.Equal(firstDate, table.Get("date")[0]);
    }

    [Theory]
    [InlineData("\"dd/MM/yyyy\"", "02/01/2023", "2023-01-02")]
    [InlineData("MM/dd/yy % short", "2/1/68", "2068-02-01")]
    [InlineData("yyyyMMdd", "20230102", "2023-01-02")]
    [InlineData("yyyyMMddHHmm", "202311020105", "2023-11-02 01:05:00")]
    [InlineData("yyyy", "1987", "1987-01-01")]
    [InlineData("\"yyyy-MM-dd'T'HH:mm:ss.SSSZ\"", "2023-01-02T00:30:00.250+0100", "2023-01-01 23:30:00.25")]
    [InlineData(@"'yyyy-MM-dd\'T\'HH:mmXXX'", "2023-01-02T10:30Z", "2023-01-02 10:30:00")]
    [InlineData("\"EEE, d MMM yyyy h:mm a z\"", "'Mon, 2 Jan 2023 1:05 PM GMT'", "2023-01-02 13:05:00")]
    [InlineData("\"MMMM d\"", "'March 4'", "1970-03-04")]
    [InlineData("HH.mm", "14.30", "14:30")]
    public void Arff_dates_follow_their_declared_format(string format, string value, string expected) =>
        Assert.Equal(expected, Sample.Read($"@relation r\n@attribute d date {format}\n@data\n{value}\n").Columns[0][0]);

    [Theory]
    [InlineData("dd/MM/yyyy", "line 4: '01/13/2023' is not a value of the attribute 'd', whose format is 'dd/MM/yyyy'")]
    [InlineData("yyyy-ww", "line 2: the date format 'yyyy-ww' has a letter")]
    public void Arff_dates_of_another_format_are_refused(string format, string message) => Assert.Contains(
        message,
        Assert.Throws<WickException>(
            () => Sample.Read($"@relation r\n@attribute d date {format}\n@data\n01/13/2023\n")).Message);

    [Theory]
    [InlineData("{a, b} % it's a kind", "1.5,b % it's checked", "b")]
    [InlineData("{a b}", "1.5  b%checked", "b")]
    [InlineData("{'5 %' 'b c'}", "1.5 '5 %'", "5 %")]
    [InlineData("{New York, b}", "1.5, New York", "New York")]
    [InlineData("{5%,10%}", "1.5,10% % checked", "10%")]
    [InlineData("{a,b}", "{0 1.5 1 b} % sparse", "b")]
    public void Arff_rows_may_have_comments_and_spaces(string levels, string row, string level) => Assert.Equal(
        ["1.5", level],
        Sample.Read($"@relation r\n@attribute x real % cm\n@attribute k {levels}\n@data % rows\n{row}\n")
            .Columns.Select(column => column[0]));

    [Fact]
    public void MatrixMarket_may_hold_unsigned_integers() => Assert.Equal(
        [[1, 2]], Sample.Numbers(Sample.Read("%%MatrixMarket matrix array unsigned-integer general\n2 1\n1\n2\n")));

    private static Table Read(string name) => Table.Read(Sample.PathOf($"typed/{name}"));
}
