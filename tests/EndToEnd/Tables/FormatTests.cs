using System.IO.Compression;
using System.Text;
using Wick.Data;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>The formats besides delimited text: whole, damaged, truncated and oversized.</summary>
public class FormatTests
{
    private const string Market = "%%MatrixMarket matrix coordinate real ";
    private const string Arff = "@relation r\n@attribute x real\n@attribute 'a kind' {1, 'b, c', NA}\n@data\n";

    [Theory]
    [InlineData("c_order.npy")]
    [InlineData("fortran_order.npy")]
    [InlineData("whole.npy")]
    [InlineData("array.mtx")]
    public void An_array_keeps_its_rows_and_columns(string name) =>
        Assert.Equal([[1, 4], [-2, 5], [3, -6]], Sample.Numbers(Table.Read(Sample.PathOf(name))));

    [Fact]
    public void A_workbook_gives_its_first_sheet_or_the_named_one()
    {
        string path = Sample.PathOf("shop.xlsx");

        Assert.Contains("read the sheet 'Sales', and not 'Five'", Table.Read(path).Warnings[0]);
        Assert.Equal(5, Table.Read(path, new TableOptions { Sheet = "five" }).RowCount);
        Tool.Run("gp", path, "--sheet", "Six").Refused("no sheet 'Six'", "'Sales' and 'Five'");
        Tool.Run("gp", path).Refused("row 5, column 5 (size): the value is missing");
    }

    [Fact]
    public void Arff_has_levels_gaps_and_sparse_rows()
    {
        Table table = Sample.Read($"% A remark\n{Arff}0.5,'b, c'\n?,NA\n{{0 2}}\n{{1 ?}}\n");

        Assert.Equal([0.5, double.NaN, 2, 0], table.Columns[0].Numbers(Sample.Ignore, Allow.Missing));
        Assert.Equal(["b, c", "NA", "1"], Levels.Of(table.Get("a kind")).Names);
        Assert.Equal([0, 1, 2, -1], Levels.Of(table.Get("a kind")).Codes);
    }

    [Fact]
    public void Libsvm_leaves_out_zeros_even_of_whole_columns()
    {
        TableFit fit = new TableModel(Sample.Read("1 1:0.5 3:2\n-1\n1 qid:4 2:-1 # why\n")).Fit();

        Assert.Equal(fit.Result.Mean[2], fit.Predict(Sample.Read("1 2:-1\n")).Rows[0].Latent!.Value.Mean, 1e-6);
    }

    [Theory]
    [InlineData(Market + "general\n2 2 3\n1 1 1\n2 2 1\n", "the file ends before")]
    [InlineData(Market + "general\n2 2 1\n3 1 1\n", "line 3: the row of an entry must be a whole number from 1 to 2")]
    [InlineData(Market + "general\n2 2 1\n1 1 1\n2 2 1\n", "where the file should end")]
    [InlineData(Market + "symmetric\n2 2 2\n2 1 1\n1 2 1\n", "lists one triangle")]
    [InlineData(Market + "general\n40000 40000 1\n1 1 1\n", "more than the limit")]
    [InlineData("%%MatrixMarket matrix array complex general\n1 1\n1 0\n", "must hold a real")]
    [InlineData("@relation r\n@attribute x real\n", "ends before its data")]
    [InlineData("@relation r\n@attribute x relational\n", "line 2: an ARFF header needs")]
    [InlineData(Arff + "1,1\n2\n", "line 6: this row has 1 value")]
    [InlineData(Arff + "1,'b, \n", "line 5: this is not a valid ARFF row")]
    [InlineData(Arff + "1,7\n", "'7' is not a value of the attribute")]
    [InlineData("1 1:0.5\n-1 1:0.5 2:", "line 2: a LIBSVM feature is INDEX:VALUE")]
    [InlineData("1 2:0.5 1:1\n", "indices must rise")]
    [InlineData("1 2000000000:1\n", "more than the limit")]
    public void Faulty_text_is_named(string text, string message) =>
        Assert.Contains(message, Refusal(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("shop.xlsx")]
    [InlineData("shop.csv.gz")]
    [InlineData("c_order.npy")]
    public void A_truncated_file_is_refused_wherever_it_ends(string name)
    {
        byte[] whole = File.ReadAllBytes(Sample.PathOf(name));
        for (int length = whole.Length - 1; length > 4; length -= 1 + whole.Length / 200)
        {
            Assert.Contains("truncated", Refusal(whole[..length]));
        }
    }

    [Theory]
    [InlineData("shop.xlsx")]
    [InlineData("shop.csv.gz")]
    public void A_wrong_bit_is_refused_or_changes_nothing(string name)
    {
        static string Cells(byte[] bytes) =>
            string.Join('|', TableReader.Read(Sample.File(bytes)).Columns.SelectMany(column => column.Cells));
        byte[] whole = File.ReadAllBytes(Sample.PathOf(name));
        string expected = Cells(whole);
        var random = new Random(0);
        for (int trial = 0; trial < 100; trial++)
        {
            byte[] damaged = [.. whole];
            damaged[random.Next(4, whole.Length)] ^= (byte)(1 << random.Next(8));

            Exception? failure = Record.Exception(() => Assert.Equal(expected, Cells(damaged)));

            Assert.True(failure is null or WickException, failure?.ToString());
        }
    }

    [Theory]
    [InlineData("(2, 3), }          ", "(99999, 99999999)} ", "more than the limit")]
    [InlineData("(2, 3), }", "(1,2,3),}", "3 dimensions")]
    [InlineData("'shape'", "'shake'", "damaged")]
    [InlineData("<f8", "<c8", "complex")]
    public void A_faulty_NumPy_header_is_named(string right, string wrong, string message)
    {
        string bytes = Encoding.Latin1.GetString(File.ReadAllBytes(Sample.PathOf("c_order.npy")));

        Assert.Contains(
            message, Refusal(Encoding.Latin1.GetBytes(bytes.Replace(right, wrong, StringComparison.Ordinal))));
    }

    [Fact]
    public void Pickled_objects_are_not_loaded() =>
        Assert.Contains("array of objects", Refusal(File.ReadAllBytes(Sample.PathOf("objects.npy"))));

    [Fact]
    public void The_limit_holds_for_what_a_gzip_file_unpacks_to()
    {
        using var member = new MemoryStream();
        using (var packer = new GZipStream(member, CompressionLevel.Optimal))
        {
            packer.Write(new byte[10_000_000]);
        }

        Assert.Contains(
            "when unpacked, is larger than the limit",
            Refusal([.. Enumerable.Repeat(member.ToArray(), 101).SelectMany(bytes => bytes)]));
    }

    [Fact]
    public void The_limit_holds_for_what_a_workbook_unpacks_to()
    {
        // The unpacked size of an entry stands this far into its record in the zip directory.
        const int SizeOffset = 24;
        byte[] bytes = File.ReadAllBytes(Sample.PathOf("shop.xlsx"));
        BitConverter.GetBytes(2_000_000_000).CopyTo(bytes, bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + SizeOffset);

        Assert.Contains("when unpacked, is larger than the limit", Refusal(bytes));
    }

    private static string Refusal(byte[] bytes) =>
        Assert.Throws<WickException>(() => TableReader.Read(Sample.File(bytes))).Message;
}
