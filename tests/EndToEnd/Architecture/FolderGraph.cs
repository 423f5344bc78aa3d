using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Wick.EndToEnd.Tests.Architecture;

/// <summary>
/// Which source folders of a project use which. Public types share one namespace, so this asks the compiler where
/// each name is declared.
/// </summary>
internal sealed class FolderGraph
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private readonly Dictionary<(string From, string To), string> uses = [];

    /// <param name="assembly">The project's assembly, which is left out of the references.</param>
    /// <param name="sources">The text of each file, by its path inside the project.</param>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Text)> sources)
    {
        SyntaxTree[] trees = [.. sources.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        var compilation = CSharpCompilation.Create(
            assembly, [CSharpSyntaxTree.ParseText(ImplicitUsings), .. trees], ReferencesOf(assembly));
        ILookup<string, string> declared = trees
            .SelectMany(tree => DeclaredNames(tree).Select(name => (Name: name, Folder: FolderOf(tree))))
            .ToLookup(entry => entry.Name, entry => entry.Folder);
        Folders = [.. trees.Select(FolderOf).Distinct()];
        foreach (SyntaxTree tree in trees)
        {
            AddUses(compilation.GetSemanticModel(tree), declared);
        }
    }

    public string[] Folders { get; }

    /// <summary>Each use of a top-level folder by one that comes before it, and each that the order lacks.</summary>
    public IEnumerable<string> Against(List<string> order)
    {
        int Rank(string folder) => folder == "" ? order.Count : order.IndexOf(folder.Split('/')[0]);
        return Folders.Where(folder => Rank(folder) < 0).Select(folder => $"{folder} is not in the picture")
            .Concat(uses.Where(use => Rank(use.Key.From) < Rank(use.Key.To)).Select(use => use.Value));
    }

    /// <summary>Each use that is part of a cycle.</summary>
    public IEnumerable<string> InCycles() =>
        uses.Where(use => Reaches(use.Key.To, use.Key.From, [])).Select(use => use.Value);

    /// <summary>Generated files count as part of the folder that holds their own.</summary>
    private static string FolderOf(SyntaxTree tree) =>
        string.Join('/', tree.FilePath.Split('/', '\\')[..^1].Where(name => name != "Generated"));

    /// <summary>Types, and the extension methods through which a type is used without being named.</summary>
    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) => tree.GetRoot().DescendantNodes()
        .Select(node => node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            DelegateDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
                when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.Text,
            _ => null,
        })
        .OfType<string>();

    private static IEnumerable<MetadataReference> ReferencesOf(string assembly) =>
        Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System*.dll")
            .Concat(Directory.GetFiles(AppContext.BaseDirectory, "Wick.*.dll"))
            .Where(path => !path.Contains("Native", StringComparison.Ordinal))
            .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
            .Select(path => MetadataReference.CreateFromFile(path));

    private void AddUses(SemanticModel model, ILookup<string, string> declared)
    {
        string from = FolderOf(model.SyntaxTree);
        foreach (SimpleNameSyntax name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            if (declared[name.Identifier.Text].All(to => to == from || uses.ContainsKey((from, to))))
            {
                continue;
            }

            SymbolInfo found = model.GetSymbolInfo(name);
            if ((found.Symbol ?? found.CandidateSymbols.FirstOrDefault()) is { } symbol and not INamespaceSymbol
                && symbol.Locations.FirstOrDefault()?.SourceTree is { } home && FolderOf(home) != from)
            {
                uses.TryAdd((from, FolderOf(home)), $"{model.SyntaxTree.FilePath} uses {home.FilePath}");
            }
        }
    }

    private bool Reaches(string from, string to, HashSet<string> seen) =>
        from == to || (seen.Add(from) && uses.Keys.Any(use => use.From == from && Reaches(use.To, to, seen)));
}
