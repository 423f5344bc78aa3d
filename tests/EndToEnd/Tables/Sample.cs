using System.Text;
using Wick.Data;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Inputs for the tests of tables.</summary>
internal static class Sample
{
    /// <summary>A kernel that needs no learning.</summary>
    public static string[] Given => ["--lengthscale", "1", "--amplitude", "1"];

    public static string PathOf(string name) => Repository.PathOf($"tests/Fixtures/files/{name}");

    public static InputFile File(byte[] bytes, Action<string>? warn = null) =>
        InputFile.Read("t", new MemoryStream(bytes), warn ?? Ignore);

    public static InputFile File(string text, Action<string>? warn = null) => File(Encoding.UTF8.GetBytes(text), warn);

    public static Table Read(string text, Action<string>? warn = null) =>
        TableReader.Read(File(text, warn), new TableOptions());

    public static double[][] Numbers(Table table) =>
        [.. table.Columns.Select(column => column.Numbers(Ignore, Allow.Missing))];

    public static void Ignore(string warning) => _ = warning;
}
