using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Wick.Compilation;

namespace Wick.EndToEnd.Tests.Factors;

/// <summary>
/// Compiles each factor text once, and keeps the cache in the build output rather than the user's folders.
/// </summary>
internal static class Compiled
{
    private static readonly ConcurrentDictionary<string, FactorType> Known = new();

    public static FactorType Of(string nameOrText) =>
        Known.GetOrAdd(nameOrText, key => key.Contains('\n', StringComparison.Ordinal)
            ? FactorType.Compile(key)
            : FactorType.Load(key));

    [ModuleInitializer]
    internal static void RedirectCache() =>
        Environment.SetEnvironmentVariable("WICK_CACHE", Path.Combine(AppContext.BaseDirectory, "factor-cache"));
}
