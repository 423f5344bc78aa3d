using System.Text;
using Wick.Data;
using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Formats;

public class TableTests
{
    private static readonly double[,] Matrix = { { 2, -0.5, 0 }, { -0.5, 1.25, 0.125 }, { 0, 0.125, 3 } };

    [Theory]
    [InlineData("c,a,b\n3,1,2\n")]
    [InlineData("name,limit\nc,3\na,1\nb,2\n")]
    public void A_vector_with_the_names_of_the_matrix_takes_their_order(string text) =>
        Assert.Equal([1, 2, 3], ArrayFile.ReadVector(File(text), ["a", "b", "c"]));

    [Fact]
    public void A_matrix_whose_rows_and_columns_are_in_different_orders_is_refused() => Assert.Contains(
        "another order",
        Assert.Throws<WickException>(() => ArrayFile.ReadSquare(File(",a,b\nb,1,0\na,0,4\n"), out _)).Message);

    [Fact]
    public void Truth_values_are_ones_and_zeros() =>
        Assert.Equal(
            [1, 0, 1],
            TableReader.Read(File("x,flag,y\n0.5,TRUE,1\n0.7,FALSE,2\n2,true,3\n")).Get("flag").TruthValues()!);

    [Theory]
    [InlineData("plain", "2,-0.5,0\n-0.5,1.25,0.125\n0,0.125,3")]
    [InlineData("Windows, blank rows", "\r\n2,-0.5,0\r\n,,\r\n-0.5,1.25,0.125\r\n  \r\n0,0.125,3\r\n,,\r\n")]
    [InlineData("old Mac, padded", "2, -0.5, 0,\r-0.5, 1.25, 0.125,\r0, 0.125, 3,\r")]
    [InlineData("Excel, German", "2;-0,5;0\n-0,5;1,25;1,25E-01\n0;0,125;3\n")]
    [InlineData("Excel, quoted commas", "2,\"-0,5\",0\n\"-0,5\",\"1,25\",\"0,125\"\n0,\"0,125\",3\n")]
    [InlineData("Excel, from B3", "sep=;\nCovariance, 2020;;;\n;;;\n;2;-0,5;0\n;-0,5;1,25;0,125\n;0;0,125;3\n")]
    [InlineData("spaces and decimal commas", "2 -0,5 0\n-0,5 1,25 0,125\n0 0,125 3\n")]
    [InlineData("R write.csv", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",2,-0.5,0\n\"2\",-0.5,1.25,0.125\n\"3\",0,0.125,3\n")]
    [InlineData("R write.csv2", "\"\";\"a\";\"b\";\"c\"\n\"a\";2;-0,5;0\n\"b\";-0,5;1,25;0,125\n\"c\";0;0,125;3\n")]
    [InlineData("R write.table", "\"V1\" \"V2\" \"V3\"\n\"1\" 2 -0.5 0\n\"2\" -0.5 1.25 0.125\n\"3\" 0 0.125 3\n")]
    [InlineData(
        "R, names with spaces",
        "\"a 1\" \"b, 2\" \"c\"\n\"a 1\" 2 -0.5 0\n\"b, 2\" -0.5 1.25 0.125\n\"c\" 0 0.125 3\n")]
    [InlineData("R, numbers as names", "\"1\" \"2\" \"3\"\n\"1\" 2 -0.5 0\n\"2\" -0.5 1.25 0.125\n\"3\" 0 0.125 3\n")]
    [InlineData("pandas", ",0,1,2\n0,2.0,-0.5,0.0\n1,-0.5,1.25,0.125\n2,0.0,0.125,3.0\n")]
    [InlineData("pandas, no index", "0,1,2\n2.0,-0.5,0.0\n-0.5,1.25,0.125\n0.0,0.125,3.0\n")]
    [InlineData("pandas, no header", "0,2.0,-0.5,0.0\n1,-0.5,1.25,0.125\n2,0.0,0.125,3.0\n")]
    [InlineData("pandas, years", ",2001,2005,2009\n2001,2.0,-0.5,0.0\n2005,-0.5,1.25,0.125\n2009,0.0,0.125,3.0\n")]
    [InlineData(
        "pandas, named years", "year,2001,2005,2009\n2001,2.0,-0.5,0.0\n2005,-0.5,1.25,0.125\n2009,0.0,0.125,3.0\n")]
    [InlineData("NumPy", "# a b c\n2.0e+00 -5.0e-01 0.0e+00\n-5.0e-01 1.25e+00 1.25e-01\n0.0e+00 1.25e-01 3.0e+00\n")]
    [InlineData(
        "MATLAB -ascii", "   2e+00  -5e-01   0e+00\n  -5e-01   1.25e+00   1.25e-01\n   0e+00   1.25e-01   3e+00\n")]
    [InlineData("MATLAB -tabs", "   2.0\t  -0.5\t   0\t\n  -0.5\t   1.25\t   0.125\t\n   0\t   0.125\t   3\t\n")]
    [InlineData(
        "Octave", "# name: K\n# type: matrix\n# rows: 3\n# columns: 3\n 2 -0.5 0\n -0.5 1.25 0.125\n 0 0.125 3\n\n\n")]
    [InlineData(
        "title and header",
        "Covariance of 3 things\n\na\tb\tc\n2\t\u22120.5\t0\n\u22120.5\t1.25\t0.125\n0\t0.125\t3\n")]
    [InlineData("title alone", "My covariance matrix, version 2\n2 -0.5 0\n-0.5 1.25 0.125\n0 0.125 3\n")]
    public void A_matrix_reads_the_same_however_it_was_saved(string savedBy, string text) =>
        Assert.True(
            Matrix.Cast<double>().SequenceEqual(ArrayFile.ReadSquare(File(text), out _).Cast<double>()), savedBy);

    [Theory]
    [InlineData("0,1\n1,0", new[] { 0.0, 1, 1, 0 })]
    [InlineData("1,0\n0,1", new[] { 1.0, 0, 0, 1 })]
    [InlineData("Title\n1,0\n0,1", new[] { 1.0, 0, 0, 1 })]
    [InlineData("0,1\n2,1\n1,2", new[] { 2.0, 1, 1, 2 })]
    [InlineData("0,1,2\n1,0,3\n2,3,0", new[] { 0.0, 1, 2, 1, 0, 3, 2, 3, 0 })]
    [InlineData("4.5", new[] { 4.5 })]
    public void Small_whole_numbers_are_not_taken_for_names(string text, double[] expected) =>
        Assert.Equal(expected, ArrayFile.ReadSquare(File(text), out _).Cast<double>());

    [Theory]
    [InlineData("-Inf,1.5,Inf")]
    [InlineData("a;b;c\n-inf;1,5;inf")]
    [InlineData("-Infinity\n1.5\n+Infinity\n")]
    [InlineData("limit\n-Inf\n1,5\nInf\n")]
    [InlineData("\"\",\"x\"\n\"1\",-Inf\n\"2\",1.5\n\"3\",Inf\n")]
    [InlineData("\"x\"\n\"1\" -Inf\n\"2\" 1.5\n\"3\" Inf\n")]
    [InlineData(",0\n0,-inf\n1,1.5\n2,inf\n")]
    [InlineData("0\n-inf\n1.5\ninf\n")]
    public void A_vector_is_a_row_or_a_column(string text) =>
        Assert.Equal(
            [double.NegativeInfinity, 1.5, double.PositiveInfinity], ArrayFile.ReadVector(File(text), new string?[3]));

    [Theory]
    [InlineData("1,NA\n0,1", "line 1, column 2: the value is missing")]
    [InlineData("a,b\n\n1,0\n,1", "line 4, column 1 (a): the value is missing")]
    [InlineData("NaN,2,1\n2,5,0\n1,0,5", "line 1, column 1: the value is missing")]
    [InlineData(",0.5,0.2\n0.5,1,0\n0.2,0,1", "line 1, column 1: the value is missing")]
    [InlineData("about 9,2,1\n2,5,0\n1,0,5", "line 1, column 1: 'about 9' is not a number")]
    [InlineData("#N/A,0\n0,1", "line 1, column 1: the value is missing")]
    [InlineData("about 1,0,0\n0,1,0\n0,0,1", "line 1, column 1: 'about 1' is not a number")]
    [InlineData("1,0\n0,Inf", "line 2, column 2: the value must be finite")]
    [InlineData("1 0 0\n0 1\n0 0 1", "line 2, column 3: this row has 2 values")]
    [InlineData("1,0,0\n0,1,0,7\n0,0,1", "line 2, column 4: this row has 4 values")]
    [InlineData("1,0\n0,1\n5,5", "3 rows and 2 columns")]
    [InlineData("1,000\t5\n5\t2,000", "line 1, column 1: the comma in '1,000' may mark decimals or thousands")]
    [InlineData("1.234;0,5\n0,5;1", "line 1, column 1: '1.234' is not a number in a file with decimal commas")]
    [InlineData("1,0\n\"0,1\n1,1\n", "line 2: a quotation mark is never closed")]
    [InlineData("a,b\n", "no rows of numbers")]
    [InlineData(" \n", "is empty")]
    [InlineData("MATLAB 5.0 MAT-file", "Save it as text")]
    public void What_cannot_be_read_is_named(string text, string message) =>
        Assert.Contains(message, Assert.Throws<WickException>(() => ArrayFile.ReadSquare(File(text), out _)).Message);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Every_common_encoding_gives_the_same_names(int codePage, bool hasMark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("Größe;€\n1,5;2\n")];

        Table table = TableReader.Read(InputFile.Read("t.csv", new MemoryStream(bytes), _ => { }));

        Assert.Equal(["Größe", "€"], table.Columns.Select(column => column.Heading));
        Assert.Equal([1.5], table.Columns[0].Numbers(_ => { }));
    }

    [Theory]
    [InlineData("x,Na,label\n1.5,2,good\n2.5,3,bad\n", "x")]
    [InlineData("Report,,\nSamples,2,\nx,Na,label\nm,%,\n1.5,2,good\n2.5,3,bad\n", "x")]
    [InlineData("# x,Na,label\n1.5,2,good\n# a remark\n2.5,3,bad\n", "x")]
    [InlineData("x,2020,label\n1.5,2,good\n2.5,3,bad\n", "x")]
    [InlineData("0,1,label\n1.5,2.0,good\n2.5,3.0,bad\n", "0")]
    [InlineData("400,410,label\n1.5,2,1\n2.5,3,0\n", "400")]
    [InlineData("My data, 2024\n1,5;2;good\n2,5;3;bad\n", null)]
    [InlineData("1.5,2,very good\n2.5,3,bad\n", null)]
    [InlineData("1.5\t2\tclass 1\n2.5\t3\tclass 2\n", null)]
    public void The_header_is_told_from_titles_and_data(string text, string? firstHeading)
    {
        Table table = TableReader.Read(File(text));

        Assert.Equal(3, table.Columns.Count);
        Assert.Equal(firstHeading, table.Columns[0].Heading);
        Assert.Equal([1.5, 2.5], table.Columns[0].Numbers(_ => { }));
    }

    [Theory]
    [InlineData("# 7,0.5,a\nAnn,1,b\nBo,2,a\n", 3)]
    [InlineData("# id,400,y\nr1,1,a\nr2,2,b\n", 2)]
    [InlineData("name,x,y\nr1,1,a\n# r2,5,a\nr3,2,b\n", 2)]
    [InlineData("n,x,y\n1,1,a\n# 2,5,a\n3,2,b\n", 2)]
    public void A_name_with_a_hash_is_told_from_a_comment_and_either_is_reported(string text, int rows)
    {
        var warnings = new List<string>();

        Assert.Equal(rows, TableReader.Read(File(text) with { Warn = warnings.Add }).RowCount);
        Assert.Contains(warnings, warning => warning.Contains("comment", StringComparison.Ordinal));
    }

    [Fact]
    public void A_row_of_totals_does_not_pass_in_silence()
    {
        var warnings = new List<string>();

        TableReader.Read(File("shop,sold\nnorth,3\nsouth,4\nTotal,7\n") with { Warn = warnings.Add });

        Assert.Contains("line 4 starts with 'Total'", Assert.Single(warnings));
    }

    private static InputFile File(string text) =>
        InputFile.Read("t.csv", new MemoryStream(Encoding.UTF8.GetBytes(text)), _ => { });
}
