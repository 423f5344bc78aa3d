using Wick.Cli.Output;

namespace Wick.EndToEnd.Tests.Shell;

/// <summary>Output through symbolic links. Every link ends inside the test's own folder.</summary>
public sealed class OutputLinkTests : IDisposable
{
    private const string Rows = "x,y\n1,0\n2,1\n3,0\n4,1\n";

    private readonly Scratch scratch = new();

    public OutputLinkTests()
    {
        Directory.CreateDirectory(scratch.PathOf("real/inner"));
        scratch.Write("real/data.csv", Rows);
        Link("relative", "real/data.csv");
        Link("absolute", scratch.PathOf("real/data.csv"));
        Link("real/inner/up", "../data.csv");
        Link("chain", "real/inner/up");
        Link("folder", "real/inner");
        Link("back", "folder/../data.csv");
        Link("whole", "real");
        Link("dangling", "folder/new.csv");
        Link("lost", "nowhere/new.csv");
        Link("circle", "circle");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("relative")]
    [InlineData("absolute")]
    [InlineData("chain")]
    [InlineData("folder/up")]
    [InlineData("back")]
    [InlineData("whole/data.csv")]
    public void An_input_is_known_by_any_of_its_names(string name)
    {
        (string real, string other) = (scratch.PathOf("real/data.csv"), scratch.PathOf(name));

        Assert.Equal(Path.Combine(OutputFile.Resolve(scratch.Folder), "real", "data.csv"), OutputFile.Resolve(other));
        Tool.Run("gp", real, "--output", other).Refused("also an input");
        Tool.Run("gp", other, "--output", real).Refused("also an input");
        Assert.Equal(Rows, File.ReadAllText(real));
    }

    [Fact]
    public void A_relative_path_to_a_link_is_resolved_against_the_folder_of_the_link()
    {
        string path = Path.GetRelativePath(Environment.CurrentDirectory, scratch.PathOf("dangling"));

        Assert.Equal(
            Path.Combine(OutputFile.Resolve(scratch.Folder), "real", "inner", "new.csv"), OutputFile.Resolve(path));
        Assert.False(File.Exists(scratch.PathOf("real/inner/new.csv")));
    }

    [Fact]
    public void Writing_makes_the_target_and_keeps_the_link()
    {
        OutputFile.Write(scratch.PathOf("dangling"), "new");

        Assert.Equal("new", File.ReadAllText(scratch.PathOf("real/inner/new.csv")));
        Assert.Equal("folder/new.csv", new FileInfo(scratch.PathOf("dangling")).LinkTarget);
    }

    [Theory]
    [InlineData("lost", "folder does not exist")]
    [InlineData("circle", "circle")]
    [InlineData("folder", "name of a file")]
    public void A_link_that_leads_to_no_file_is_refused(string name, string cause) =>
        Tool.Run("gp", scratch.PathOf("real/data.csv"), "--output", scratch.PathOf(name)).Refused(cause);

    private void Link(string name, string target) => File.CreateSymbolicLink(scratch.PathOf(name), target);
}
