using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Wick.Compilation;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Factors;

/// <summary>The factor files of version 0.1.0, and the C# that its <c>wick derive</c> wrote, against mpmath.</summary>
public class ReleasedFactorTests
{
    private static readonly string Folder = Repository.PathOf("tests/Fixtures/release");

    private static readonly JsonElement[] Rows =
        [.. Repository.Cases("cumulants.jsonl"), .. Repository.Cases("tilts.jsonl")];

    [Theory]
    [InlineData("censored", ObservationType.Real, "scale")]
    [InlineData("gaussian", ObservationType.Real, "scale")]
    [InlineData("interval", ObservationType.None, null)]
    [InlineData("laplace", ObservationType.Real, "b")]
    [InlineData("logistic", ObservationType.Label, null)]
    [InlineData("noisy-label", ObservationType.Label, null)]
    [InlineData("ordinal", ObservationType.Real, "scale")]
    [InlineData("pam4", ObservationType.None, null)]
    [InlineData("poisson", ObservationType.Count, null)]
    [InlineData("probit", ObservationType.Label, null)]
    [InlineData("spike-and-slab", ObservationType.None, null)]
    [InlineData("spin", ObservationType.None, null)]
    [InlineData("student-t", ObservationType.Real, "scale")]
    [InlineData("uniform", ObservationType.Real, null)]
    public void A_released_file_means_the_same_and_is_understood(string name, ObservationType type, string? scale)
    {
        FactorType file = Compiled.Of(File.ReadAllText($"{Folder}/factors/{name}.factor"));
        double[] values = [.. file.Parameters.Select(parameter => parameter.Default ?? 1)];
        Factor old = file.Kind.Create(values), named = FactorKinds.Find(name)!.Create(values);
        Observation observed = Observation.Of(file.Kind, values);

        Assert.Equal((type, scale), (observed.Type, observed.Scale));
        Assert.Equal(named.IsLogConcave(), old.IsLogConcave());
        Assert.Equal(named.Tilt(0.3, 2, []), old.Tilt(0.3, 2, []));
        Assert.All(RowsOf(name).Concat(RowsOf(name, Repository.Cases("counts.jsonl"))), row =>
            AccuracyTests.Compare(file.Create(ParametersOf(row)), row));
    }

    [Fact]
    public void Released_generated_classes_compile_without_a_warning_and_are_right()
    {
        // A program that imports both namespaces must still find its own classes.
        const string User =
            "using Released; using Wick.Numeric; static class User { public static PoissonFactor F => new(1); }";
        var compilation = CSharpCompilation.Create(
            "Released",
            Directory.GetFiles($"{Folder}/generated").Select(File.ReadAllText).Append(User)
                .Select(source => CSharpSyntaxTree.ParseText(source)),
            [.. new[] { typeof(object).Assembly.Location, typeof(Factor).Assembly.Location }
                .Append(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "System.Runtime.dll"))
                .Select(path => MetadataReference.CreateFromFile(path))],
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));
        using var image = new MemoryStream();

        Assert.DoesNotContain(
            compilation.Emit(image).Diagnostics, found => found.Severity >= DiagnosticSeverity.Warning);
        image.Position = 0;
        Type[] classes =
            AssemblyLoadContext.GetLoadContext(typeof(Factor).Assembly)!.LoadFromStream(image).GetExportedTypes();
        Assert.All(
            Directory.GetFiles($"{Folder}/generated").Select(path => Path.GetFileName(path).Split('.')[0]), name =>
        {
            var constructor = classes.Single(type => type.Name.Equals(
                $"{name}Factor".Replace("-", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase))
                .GetConstructors()[0];
            Assert.NotEmpty(RowsOf(name));
            Assert.All(RowsOf(name), row => AccuracyTests.Compare(
                (Factor)constructor.Invoke([.. constructor.GetParameters().Select(argument =>
                    ParametersOf(row).TryGetValue(argument.Name!, out double value) ? value : argument.DefaultValue)]),
                row));
        });
    }

    private static IEnumerable<JsonElement> RowsOf(string name, JsonElement[]? rows = null) =>
        (rows ?? Rows).Where(row => row.GetProperty("factor").GetString() == name);

    private static Dictionary<string, double> ParametersOf(JsonElement row) =>
        row.GetProperty("parameters").EnumerateObject()
            .ToDictionary(entry => entry.Name, entry => entry.Value.Number());
}
