using Wick.Data;
using Wick.Data.Tables;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>The headers and the quotation marks of R's write.table and pandas' to_csv.</summary>
public class HeaderTests
{
    [Theory]
    [InlineData("\"x\" \"y\"\n\"0.5\" 7 1\n\"2.25\" 8 0\n\"-3\" 9 1\n", 1)]
    [InlineData("x y\n4 7 1\n4.1 8 0\n4.2 9 1\n", 1)]
    [InlineData("x y\n4 7 1\n2b 8 0\n5 9 1\n", 1)]
    [InlineData("x\ty\n0.5\t7\t1\n2.25\t8\t0\n-3\t9\t1\n", 1)]
    [InlineData(",,x,y\n0,a,7,1\n0,b,8,0\n1,a,9,1\n", 2)]
    [InlineData(",,,x,y\n0,a,0.5,7,1\n0,b,0.5,8,0\n1,a,0.7,9,1\n", 3)]
    [InlineData("Unnamed: 0,Unnamed: 1,x,y\n0,a,7,1\n0,b,8,0\n1,a,9,1\n", 2)]
    [InlineData("x,y\n7,1,\n8,0,\n9,1,\n", 0)]
    public void Row_names_leave_the_headings_over_their_columns(string text, int names)
    {
        Table table = Sample.Read(text);

        Assert.Equal(["7", "8", "9"], table.Get("x").Cells);
        Assert.Equal(["x", "y"], table.Columns.Skip(names).Select(column => column.Heading));
        Assert.All(table.Columns.Take(names), column => Assert.True(column.IsHeadedAsIndex()));
    }

    [Fact]
    public void A_title_with_one_word_fewer_is_no_header() =>
        Assert.False(Sample.Read("My data\n0.5 7 1\n2.25 8 0\n1.75 9 1\n").HasHeader);

    [Theory]
    [InlineData(' ', @"2\"" pipe", "2\" pipe")]
    [InlineData(' ', @"6\""", "6\"")]
    [InlineData(',', @"say \""hi\"", twice", "say \"hi\", twice")]
    [InlineData('\t', @"\""a\""", "\"a\"")]
    [InlineData(',', @"C:\data\", @"C:\data\")]
    [InlineData(',', @"a\""""b", "a\\\"b")]
    public void A_backslash_escapes_a_quotation_mark_only_where_nothing_else_makes_sense(
        char gap, string written, string meant)
    {
        Table table = Sample.Read($"\"k\"{gap}\"y\"\n\"{written}\"{gap}1\n\"b\"{gap}2\n\"{written}\"{gap}3\n");

        Assert.Equal([meant, "b", meant], table.Get("k").Cells);
    }
}
