using System.Globalization;
using System.Text;
using Wick.Data;
using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>The spellings of numbers, dates and words.</summary>
public class SpellingTests
{
    [Theory]
    [InlineData("\"1,030,000\",a\n\"2,500\",b", 1030000, 2500)]
    [InlineData("10.0%,a\n-2.5%,b", 0.1, -0.025)]
    [InlineData("\"$1,250\",a\n($3.50),b", 1250, -3.5)]
    [InlineData("1.234,50 €;a\n-7,25 €;b", 1234.5, -7.25)]
    [InlineData("1.234.567;a\n1.500;b", 1234567, 1500)]
    [InlineData("1\u202F234,5;a\n12;b", 1234.5, 12)]
    [InlineData("1'234.5;a\n12;b", 1234.5, 12)]
    [InlineData("\"12,34,567\",a\n0,b", 1234567, 0)]
    [InlineData("12 kg,a\n0.5 kg,b", 12, 0.5)]
    [InlineData("1.234;a\n2.500;b", 1.234, 2.5)]
    public void A_spelled_number_is_read_aloud(string rows, double first, double second)
    {
        var warnings = new List<string>();
        Column column = Sample.Read($"{(rows.Contains(';') ? "x;y" : "x,y")}\n{rows}").Columns[0];

        Assert.Equal(ColumnKind.Numbers, column.Kind);
        Assert.Equal([first, second], column.Numbers(warnings.Add));
        Assert.Contains("was read as", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("$10,a\n€12,b", "line 3, column 1 (x): the cells are not all in the unit of '$10'")]
    [InlineData("12,a\n10%,b", "not all in the unit of '10%'")]
    [InlineData("10,a\n12 kg,b", "'12 kg' is not a number")]
    [InlineData("\"1,234\",a\n5,b", "may mark decimals or thousands")]
    [InlineData("0.5,a\n\"1,23,4\",b", "is not a number in a file with decimal points")]
    public void A_doubtful_number_is_refused(string rows, string message) => Assert.Contains(
        message,
        Assert.Throws<WickException>(() => Sample.Read($"x,y\n{rows}").Columns[0].Numbers(Sample.Ignore)).Message);

    [Fact]
    public void The_fast_parser_rounds_as_the_runtime_does()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 16));
            string text = value.ToString($"{"FGE"[trial % 3]}{random.Next(18)}", CultureInfo.InvariantCulture);

            Assert.True(
                PlainNumber.TryParse(Encoding.UTF8.GetBytes(text.Replace('.', ',')), DecimalMark.Comma, out value));
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }
    }

    [Theory]
    [InlineData("2024-03-13", "2024/3/13", "13.03.2024", "13. 3. 2024", "3/13/24", "13-03-2024", "2024年3月13日")]
    [InlineData("2024-03-13", "13 Mar 2024", "13-Mar-24", "13MAR2024", "Wednesday, March 13th, 2024", "13. März 2024")]
    [InlineData("2024-04-01", "2024-04", "04/2024", "Apr 2024", "Apr-24", "2024 Q2", "2024Q2", "2024M04", "Q2 2024")]
    [InlineData("2024-03-13 14:30:00", "2024-03-13T14:30Z", "3/13/2024 2:30 PM", "2024-03-13 15:30:00+01:00")]
    [InlineData("1969-12-31 00:00:00.25", "31.12.69 12:00:00,25 am")]
    public void A_date_is_the_same_in_each_spelling(string iso, params string[] spellings) =>
        Assert.All(spellings, spelling => Assert.Equal(iso, SpelledDate.Show(Days($"\"{spelling}\"")[0])));

    [Theory]
    [InlineData("2023-02-29")]
    [InlineData("13/13/2024")]
    [InlineData("2024-03-01 25:00")]
    [InlineData("Plot-12")]
    [InlineData("1.234.567")]
    public void Other_text_is_no_date(string text) => Assert.Null(SpelledDate.Read(text));

    [Fact]
    public void One_clear_date_settles_the_order_of_its_column()
    {
        Assert.Equal("2024-02-01", SpelledDate.Show(Days("01/02/2024", "13/02/2024")[0]));
        Assert.Equal("2024-01-02", SpelledDate.Show(Days("01/02/2024", "02/13/2024")[0]));
        Assert.Contains("line 3", Assert.Throws<WickException>(() => Days("13/02/2024", "02/13/2024")).Message);
    }

    [Theory]
    [InlineData("Vie\u0323\u0302t", "Vi\u1EC7t")]
    [InlineData("\u0438\u0306", "\u0439")]
    [InlineData("\u304B\u3099", "\u304C")]
    [InlineData("\u1112\u1161\u11AB", "\uD55C")]
    [InlineData("q\u0301", "q\u0301")]
    public void Accents_are_composed(string apart, string composed) => Assert.Equal(composed, Accents.Compose(apart));

    private static double[] Days(params string[] cells) => Sample
        .Read($"day,y\n{string.Join(",1\n", cells)},1\n").Columns[0].Dates(null, null, Sample.Ignore, "").Days;
}
