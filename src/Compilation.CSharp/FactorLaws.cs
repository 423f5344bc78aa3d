using System.Collections.Immutable;
using FsCheck.Fluent;
using Wick.Compilation.Checking;
using Wick.Numeric;

namespace Wick.Compilation;

/// <summary>
/// The laws of <c>wick check</c> for any <see cref="Factor"/>, generated or written by hand. In a test, write
/// <c>Assert.True(report.Passed, report.ToString())</c>.
/// </summary>
public static class FactorLaws
{
    /// <summary>Tests a factor on seeded random cavities, and shrinks a failure to a simple one.</summary>
    /// <param name="factor">The factor. It must give at least a mean and a variance.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="cases">How many cavities to try for each law.</param>
    /// <param name="cancellationToken">Stops the check.</param>
    /// <exception cref="WickException">The factor gives no variance.</exception>
    public static CheckReport Check(
        Factor factor, int seed = 0, int cases = 100, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cases);
        Case start = CaseOf(factor, 0, 1);
        return new Checker(_ => factor, seed, cases, cancellationToken).Run(Laws.For(factor), Cases.Cavities(start));
    }

    /// <summary>Tests a factor on one cavity, for a property whose cases come from your own generators.</summary>
    /// <param name="factor">The factor. It must give at least a mean and a variance.</param>
    /// <param name="mean">The cavity's mean.</param>
    /// <param name="variance">The cavity's variance, above zero.</param>
    /// <exception cref="WickException">The factor gives no variance, or the cavity is no distribution.</exception>
    public static CheckReport CheckAt(Factor factor, double mean, double variance)
    {
        Case only = double.IsFinite(mean + variance) && variance > 0
            ? CaseOf(factor, mean, variance)
            : throw new WickException("A cavity needs a finite mean and a finite variance above 0.");
        return new Checker(_ => factor, seed: 0, cases: 1, CancellationToken.None)
            .Run(Laws.For(factor), Gen.Constant(only).ToArbitrary());
    }

    private static Case CaseOf(Factor factor, double mean, double variance)
    {
        ArgumentNullException.ThrowIfNull(factor);
        return factor.MaxOrder < 2
            ? throw new WickException($"{factor} must give a mean and a variance, but its MaxOrder is below 2.")
            : new(mean, variance, (factor.GetKind()?.Parameters ?? []).Zip(factor.ParameterValues())
                .ToImmutableSortedDictionary(pair => pair.First.Name, pair => pair.Second, StringComparer.Ordinal));
    }
}
