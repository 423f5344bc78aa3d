using Wick.Compilation.Checking;
using Wick.Compilation.Compiling;
using Wick.Numeric;

namespace Wick.Compilation;

/// <summary>
/// A kind of factor, ready to run: built in, from the gallery, or compiled from a factor file. It makes a
/// <see cref="Factor"/> for each set of parameters. Instances are immutable and safe to share between threads.
/// </summary>
public sealed class FactorType
{
    private readonly FactorText text;

    private FactorType(FactorKind kind, FactorText text) => (Kind, this.text) = (kind, text);

    /// <summary>The names that <see cref="Load"/> knows: the built-in factors, then the gallery.</summary>
    public static IReadOnlyList<string> Names => FactorKinds.Names;

    /// <summary>The name on the file's <c>factor</c> line.</summary>
    public string Name => Kind.Name;

    /// <summary>The parameters, those without a default first.</summary>
    public IReadOnlyList<FactorParameter> Parameters =>
        [.. Kind.Parameters.Select(parameter => new FactorParameter(parameter.Name, parameter.Default))];

    /// <summary>The parameters with their ranges and roles, and the quickest way to make many factors.</summary>
    public FactorKind Kind { get; }

    /// <summary>The text of the factor file.</summary>
    public string Source => text.Content;

    /// <summary>Finds a factor by one of the <see cref="Names"/>, or compiles the factor file at a path.</summary>
    /// <param name="nameOrPath">The name or the path.</param>
    /// <param name="cacheFolder">
    /// Where compiled factors are kept. The default is the environment variable WICK_CACHE, or else a folder in the
    /// user's local application data.
    /// </param>
    /// <exception cref="WickException">There is no such factor, or the file is wrong.</exception>
    public static FactorType Load(string nameOrPath, string? cacheFolder = null)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        FactorText text = FactorText.Find(nameOrPath);

        // A name loads neither Roslyn nor F#.
        return FactorKinds.Find(nameOrPath) is { } kind ? new FactorType(kind, text) : Build(text, cacheFolder);
    }

    /// <summary>Compiles the text of a factor file.</summary>
    /// <param name="text">The text.</param>
    /// <param name="cacheFolder">As for <see cref="Load"/>.</param>
    /// <exception cref="WickException">The text is wrong.</exception>
    public static FactorType Compile(string text, string? cacheFolder = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Build(FactorText.Of(text), cacheFolder);
    }

    /// <summary>Makes a factor. Parameters that are not given take their defaults.</summary>
    /// <exception cref="WickException">A parameter is unknown, missing or outside its range.</exception>
    public Factor Create(params (string Name, double Value)[] parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return Kind.Create(parameters);
    }

    /// <inheritdoc cref="Create(ValueTuple{string, double}[])"/>
    public Factor Create(IEnumerable<KeyValuePair<string, double>> parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        List<(string, double)> pairs = [];
        foreach ((string name, double value) in parameters)
        {
            pairs.Add((name, value));
        }

        return Create(pairs.ToArray());
    }

    /// <summary>Tests the factor's laws on seeded random cavities and parameters.</summary>
    /// <param name="seed">The seed.</param>
    /// <param name="cases">How many cases to try for each law.</param>
    /// <param name="parameters">Values at which to hold some of the parameters.</param>
    /// <param name="cancellationToken">Stops the check.</param>
    /// <exception cref="WickException">A parameter given is unknown or outside its range.</exception>
    public CheckReport Check(
        int seed = 0,
        int cases = 100,
        IReadOnlyDictionary<string, double>? parameters = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cases);
        parameters ??= new Dictionary<string, double>();
        foreach (string name in parameters.Keys)
        {
            Kind.RequireIndex(name);
        }

        return new FileCheck(Kind, text.Use(file => file), seed, cases, cancellationToken).Run(parameters);
    }

    private static FactorType Build(FactorText text, string? cacheFolder)
    {
        Type generated = new FactorCache(cacheFolder).Load(text).GetExportedTypes()[0];
        return new FactorType((FactorKind)generated.GetProperty(nameof(FactorKind))!.GetValue(null)!, text);
    }
}
