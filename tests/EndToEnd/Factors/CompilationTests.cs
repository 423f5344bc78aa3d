using System.Reflection;
using System.Runtime.Loader;
using Wick.Compilation;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Factors;

public sealed class CompilationTests : IDisposable
{
    private const string Tilted = "factor Tilted\nparam a = 2\nnormalizer = exp(a*m + a^2*v/2)";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_cache_is_keyed_by_content_and_used_again()
    {
        FactorType.Compile(Tilted, scratch.Folder);
        string entry = Assert.Single(Directory.GetFiles(scratch.Folder));
        var past = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(entry, past);

        Assert.Equal(4, LogZ(Tilted, scratch.Folder), 1e-14);
        Assert.Equal(past, File.GetLastWriteTimeUtc(entry));
        Assert.Equal(7.5, LogZ(Tilted.Replace("= 2", "= 3", StringComparison.Ordinal), scratch.Folder), 1e-14);
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Fact]
    public void A_damaged_entry_is_rebuilt()
    {
        FactorType.Compile(Tilted, scratch.Folder);
        string entry = Assert.Single(Directory.GetFiles(scratch.Folder));
        byte[] whole = File.ReadAllBytes(entry);
        foreach (byte[] damaged
            in new byte[][] { [], whole[..100], [.. whole[..^900], (byte)~whole[^900], .. whole[^899..]] })
        {
            File.WriteAllBytes(entry, damaged);

            Assert.Equal(4, LogZ(Tilted, scratch.Folder), 1e-14);
            Assert.Equal(whole, File.ReadAllBytes(entry));
        }
    }

    [Fact]
    public void A_cache_that_cannot_be_written_does_no_harm() =>
        Assert.Equal(4, LogZ(Tilted, Path.Combine(scratch.Write("file", ""), "cache")), 1e-14);

    [Fact]
    public void Any_name_is_a_fine_parameter_and_any_comment_stays_one()
    {
        string[] names =
            "class lambda Math T t mean variance _ Lower lower phi value nameof Tilt _constant1 e".Split(' ');
        string text = "# </summary> */ \" \u2028 class Evil { } \u0085 #error \\u000a\nfactor class\n"
            + string.Concat(names.Select(name => $"param {name}\n"))
            + $"let results = {string.Join(" + ", names)}\nlet int = ln(results)\nlet double = int + v\n"
            + "normalizer = phi(m / sqrt(double)) / sqrt(double)\ndensity = phi(x / sqrt(int)) / sqrt(int)";

        FactorType type = FactorType.Compile(text, scratch.Folder);
        Factor factor = type.Create(names.Select((name, i) => (name, i + 1.0)).ToArray());

        Assert.Equal(names, type.Parameters.Select(parameter => parameter.Name));
        Assert.Equal(-Math.Log(Math.Tau * (Math.Log(136) + 2)) / 2, factor.Tilt(0, 2, []), 1e-14);
        Assert.Equal(-Math.Log(Math.Tau * Math.Log(136)) / 2, factor.LogDensity(0)!.Value, 1e-14);
        Assert.DoesNotContain(factor.GetType().Assembly.GetTypes(), found => found.Name == "Evil");
    }

    [Fact]
    public void Parameters_are_checked()
    {
        FactorType laplace = FactorType.Load("laplace");
        string Refusal(params (string, double)[] parameters) =>
            Assert.Throws<WickException>(() => laplace.Create(parameters)).Message;

        Assert.Equal([new("y", null), new("b", 1)], laplace.Parameters);
        Assert.Contains("needs a value for its parameter y", Refusal());
        Assert.Contains("no parameter 'c'. It has: y, b.", Refusal(("c", 1)));
        Assert.Equal("laplace(y = 2, b = -1) needs b > 0.", Refusal(("y", 2), ("b", -1)));
        Assert.Contains("y to be a number", Refusal(("y", double.NaN)));
    }

    [Fact]
    public void A_name_loads_neither_the_compiler_nor_the_symbolic_layer()
    {
        var context = new FreshContext();
        Type type =
            context.LoadFromAssemblyName(new AssemblyName("Wick.Compilation")).GetType(typeof(FactorType).FullName!)!;
        object probit = type.GetMethod(nameof(FactorType.Load))!.Invoke(null, ["probit", null])!;
        type.GetMethod(nameof(FactorType.Create), [typeof((string, double)[])])!.Invoke(probit, [new[] { ("y", 1.0) }]);

        Assert.Equal(
            ["Wick.Compilation", "Wick.Numeric"],
            context.Assemblies.Select(assembly => assembly.GetName().Name).Order());
    }

    [Fact]
    public async Task An_emitted_file_runs_EP_in_a_project_that_references_only_the_numeric_library()
    {
        Tool.Run("derive", Repository.PathOf("examples/noisy-label.factor"), "--format", "csharp", "--output",
            scratch.PathOf("NoisyLabel.cs")).Succeeded();
        scratch.Write("Program.cs", """
            var model = Wick.Numeric.LatentGaussianModel.FromPrior(
                new double[,] { { 1, 0.5 }, { 0.5, 1 } },
                [new Wick.Factors.NoisyLabelFactor(1, e: 0.1), new Wick.Factors.NoisyLabelFactor(1, e: 0.1)]);
            System.Console.Write(model.Solve().LogZ.ToString(System.Globalization.CultureInfo.InvariantCulture));
            """);
        scratch.Write("Program.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net{Environment.Version.ToString(2)}</TargetFramework>
                <UseAppHost>false</UseAppHost>
                <UseSharedCompilation>false</UseSharedCompilation>
                <NuGetAudit>false</NuGetAudit>
                <Nullable>enable</Nullable>
                <GenerateDocumentationFile>true</GenerateDocumentationFile>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{typeof(Factor).Assembly.Location}" />
                <!-- Wick.Numeric's own dependency, which its package would bring. -->
                <Reference Include="{typeof(MathNet.Numerics.Constants).Assembly.Location}" />
              </ItemGroup>
            </Project>
            """);

        Outcome outcome = await Dotnet.RunAsync(scratch.Folder, ["run", "--disable-build-servers"]);

        // Each label is 1/2 + 0.4 sign(x + noise), and the two signs have correlation (2 / π) asin(1/4).
        double exact = Math.Log(0.25 + 0.16 * 2 / Math.PI * Math.Asin(0.25));
        Assert.Equal(
            exact, double.Parse(outcome.Succeeded().Output, System.Globalization.CultureInfo.InvariantCulture), 1e-4);
    }

    private static double LogZ(string text, string cache) => FactorType.Compile(text, cache).Create().Tilt(1, 1, []);

    /// <summary>Loads its own copy of every library beside the tests, so that one can see which are needed.</summary>
    private sealed class FreshContext : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName assemblyName) =>
            Path.Combine(AppContext.BaseDirectory, $"{assemblyName.Name}.dll") is var path && File.Exists(path)
                ? LoadFromAssemblyPath(path)
                : null;
    }
}
