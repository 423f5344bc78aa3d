using System.CommandLine.Parsing;
using System.Xml.Linq;
using Wick.Cli;
using Wick.Cli.Commands;

namespace Wick.EndToEnd.Tests.Docs;

/// <summary>The examples in the help must work as typed, and each must draw its plot.</summary>
public class ExampleTests
{
    public static TheoryData<string> Examples =>
        [.. Application.Commands().OfType<InferenceCommand>().SelectMany(command => command.Examples)];

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_example_runs_and_draws(string example)
    {
        using Scratch scratch = new Scratch().WithExamples();
        string Locate(string word) => Path.GetExtension(word) is [_, >= 'a', ..] ? scratch.PathOf(word) : word;
        string[] words = [.. CommandLineParser.SplitCommandLine(example).Skip(1).Select(Locate)];
        bool isBatch = example.Contains(".jsonl", StringComparison.Ordinal);
        string[] plot = isBatch || words.Contains("--plot") ? [] : ["--plot", scratch.PathOf("plot.svg")];

        Outcome outcome = Tool.Run([.. words, .. plot]).Succeeded();

        Assert.NotEmpty(outcome.Output);
        Assert.Empty(outcome.Error);
        string[] figures = Directory.GetFiles(scratch.Folder, "*.svg");
        Assert.Equal(isBatch ? 0 : 1, figures.Length);
        Assert.All(figures, figure =>
            Assert.Contains(XElement.Load(figure).Descendants(), element => element.Name.LocalName == "ellipse"));
    }

    [Fact]
    public void The_manual_has_every_option()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/commands.md"));

        Assert.All(Application.Commands().SelectMany(command => command.Options), option =>
            Assert.Matches($"`{option.Name}[` ]", manual));
    }
}
