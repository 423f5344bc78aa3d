using System.Text.RegularExpressions;

namespace Wick.EndToEnd.Tests.Architecture;

/// <summary>Holds the source to the picture of the layers in docs/architecture.md.</summary>
public class LayerTests
{
    [Theory]
    [InlineData("Wick.Numeric", "src/Numeric.CSharp")]
    [InlineData("Wick.Compilation", "src/Compilation.CSharp")]
    [InlineData("Wick.Data", "src/Data.CSharp")]
    [InlineData("wick", "src/Cli")]
    [InlineData("Wick.Host", "src/Host.CSharp")]
    public void A_folder_uses_only_those_before_it(string assembly, string project)
    {
        string root = Repository.PathOf(project);
        var graph = new FolderGraph(assembly, Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path))
            .Where(path => path.Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
            .Select(path => (path, File.ReadAllText(Path.Combine(root, path)))));
        List<string> order = PictureOf(project);

        string[] faults =
        [
            .. graph.Against(order),
            .. graph.InCycles().Select(use => $"in a cycle: {use}"),
            .. order.Where(name => !Directory.Exists(Path.Combine(root, name))).Select(name => $"no folder {name}"),
        ];
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("class Low { High field; }")]
    [InlineData("class Low { int Count => 1.Twice(); }")]
    [InlineData("class Low { const int Size = High.Size; }")]
    public void A_use_of_a_later_folder_is_found(string low)
    {
        const string High = """
            class High : Low { public const int Size = 1; }
            static class Doubling { public static int Twice(this int x) => 2 * x; }
            """;
        var graph = new FolderGraph("sample", [("A/Low.cs", low), ("B/High.cs", High)]);

        Assert.Equal(["A/Low.cs uses B/High.cs"], graph.Against(["A", "B"]));
        Assert.Equal(2, graph.InCycles().Count());
    }

    [Fact]
    public void A_member_that_shares_the_name_of_a_later_type_is_no_use_of_it()
    {
        var graph = new FolderGraph(
            "sample",
            [("A/Low.cs", "class Low { int High; int Two => High + 1; }"), ("B/High.cs", "class High : Low;")]);

        Assert.Empty(graph.Against(["A", "B"]));
        Assert.Empty(graph.InCycles());
    }

    /// <summary>The first word of each indented line under the project's own.</summary>
    private static List<string> PictureOf(string project)
    {
        string page = File.ReadAllText(Repository.PathOf("docs/architecture.md"));
        Match picture = Regex.Match(page, $@"^{Regex.Escape(project)} .*\n(?:  (\w+).*\n)+", RegexOptions.Multiline);
        return [.. picture.Groups[1].Captures.Select(capture => capture.Value)];
    }
}
