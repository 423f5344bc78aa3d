using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Wick.Numeric;

namespace Wick.Compilation.Compiling;

/// <summary>Compiles the C# of a factor file with Roslyn.</summary>
internal static class FactorCompiler
{
    private static readonly string[] OpenSslNames = ["libssl.so.3", "libssl.so.1.1", "libssl.so.10"];

    /// <summary>The image of an assembly with one public class.</summary>
    public static byte[] Compile(FactorText text, string assemblyName)
    {
        (string name, string source) = text.Use(file => (file.Name, file.ToCSharp("Wick.Factors")));
        string runtime = RuntimeEnvironment.GetRuntimeDirectory();
        string[] references =
        [
            typeof(object).Assembly.Location,
            Path.Combine(runtime, "System.Runtime.dll"),
            typeof(Factor).Assembly.Location,
        ];
        if (!references.All(File.Exists))
        {
            throw new WickException(
                "A single-file application cannot compile factors. Give it the output of 'wick derive --format "
                    + "csharp'.");
        }

        // Roslyn hashes the keys of its references, and without this library .NET would abort the process.
        if (OperatingSystem.IsLinux() && !OpenSslNames.Any(library => NativeLibrary.TryLoad(library, out _)))
        {
            throw new WickException($"Compiling the factor {name} needs OpenSSL. Install the system's libssl.");
        }

        var compilation = CSharpCompilation.Create(
            assemblyName,
            [CSharpSyntaxTree.ParseText(source)],
            references.Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release,
                deterministic: true));
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image);
        return result.Diagnostics.FirstOrDefault(found => found.Severity == DiagnosticSeverity.Error) is { } error
            ? throw new InvalidOperationException($"The C# generated for {name} does not compile: {error}")
            : image.ToArray();
    }
}
