using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Wick.EndToEnd.Tests.Docs;

/// <summary>Compiles and runs each csharp and fsharp block of the manual, as a program of its own.</summary>
public partial class SnippetTests
{
    // What `dotnet new console` has without saying so.
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly string[] Libraries = Array.ConvertAll(
        ["Wick.Numeric", "Wick.Symbolic", "Wick.Compilation", "Wick.Data", "MathNet.Numerics"],
        name => Path.Combine(AppContext.BaseDirectory, $"{name}.dll"));

    private static readonly MetadataReference[] References =
        [.. Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System*.dll")
        .Where(path => !path.Contains("Native", StringComparison.Ordinal))
        .Concat([.. Libraries, Path.Combine(AppContext.BaseDirectory, "FSharp.Core.dll")])
        .Select(path => MetadataReference.CreateFromFile(path))];

    public static TheoryData<string, int> Snippets()
    {
        var snippets = new TheoryData<string, int>();
        string[] pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories);
        foreach (string page in pages.Concat(Directory.GetFiles(Repository.Root, "*.md")))
        {
            foreach (int line in Blocks(page).Keys)
            {
                snippets.Add(Path.GetRelativePath(Repository.Root, page), line);
            }
        }

        return snippets;
    }

    [Theory]
    [MemberData(nameof(Snippets))]
    public async Task The_snippet_runs(string page, int line)
    {
        Match block = Blocks(Repository.PathOf(page))[line];
        string code = block.Groups["code"].Value;

        string[] lines = (await RunAsync(block.Groups["language"].Value, code, Generated(page, code)))
            .Succeeded().Output.Split('\n');

        Assert.All(PrintedLine().Matches(code), quoted =>
            Assert.Contains(quoted.Groups[1].Value, lines.Select(printed => printed.TrimEnd())));
    }

    [Theory]
    [InlineData("csharp", "int count = \"three\";", "CS0029")]
    [InlineData("csharp", "throw new Wick.Numeric.WickException(\"thrown\");", "thrown")]
    [InlineData("fsharp", "let never: int = raise (Wick.Numeric.WickException \"thrown\")", "thrown")]
    public async Task A_wrong_snippet_fails(string language, string code, string message)
    {
        Outcome outcome = await RunAsync(language, code);
        Assert.NotEqual(0, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    private static Dictionary<int, Match> Blocks(string path)
    {
        string text = File.ReadAllText(path);
        return CodeBlock().Matches(text).ToDictionary(block => text.AsSpan(0, block.Index).Count('\n') + 1);
    }

    /// <summary>The classes that the page's own commands generate, in a namespace that the snippet uses.</summary>
    private static string[] Generated(string page, string code)
    {
        string text = File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");
        return [.. DeriveCommand().Matches(text).Where(command => code.Contains($"using {command.Groups[2]};"))
            .Select(command => Symbolic.FactorFile
                .Parse(text.Split($"```text {command.Groups[1]}\n")[1].Split("```")[0])
                .ToCSharp(command.Groups[2].Value))];
    }

    private static async Task<Outcome> RunAsync(string language, string code, params string[] otherFiles)
    {
        using Scratch scratch = new Scratch().WithExamples();
        string source = PackageDirective().Replace(code, "");
        if (language == "fsharp")
        {
            string[] references = Array.ConvertAll(Libraries, path => $"--reference:{path}");
            return await Dotnet.RunAsync(
                scratch.Folder, ["fsi", "--exec", .. references, scratch.Write("snippet.fsx", source)]);
        }

        // Beside the tests' own assemblies, the program finds the libraries.
        string name = $"snippet-{Path.GetFileName(scratch.Folder)}";
        string program = Path.Combine(AppContext.BaseDirectory, $"{name}.dll");
        try
        {
            IEnumerable<SyntaxTree> trees =
                otherFiles.Concat([ImplicitUsings, source]).Select(text => CSharpSyntaxTree.ParseText(text));
            var options = new CSharpCompilationOptions(
                OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable);
            EmitResult emitted = CSharpCompilation.Create(name, trees, References, options).Emit(program);
            string settings = Path.Combine(AppContext.BaseDirectory, "wick.runtimeconfig.json");
            return emitted.Success
                ? await Dotnet.RunAsync(scratch.Folder, ["exec", "--runtimeconfig", settings, program])
                : new Outcome(
                    1, "",
                    string.Join('\n', emitted.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)));
        }
        finally
        {
            File.Delete(program);
        }
    }

    [GeneratedRegex(
        @"^ *```(?<language>csharp|fsharp)\s*\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"wick derive (\S+) --format csharp --namespace (\S+)")]
    private static partial Regex DeriveCommand();

    [GeneratedRegex("// Prints (.*)")]
    private static partial Regex PrintedLine();

    // The libraries under test stand in for the packages that a snippet asks for.
    [GeneratedRegex("""^(#r "nuget: *|#:package +)(Wick|MathNet).*$""", RegexOptions.Multiline)]
    private static partial Regex PackageDirective();
}
