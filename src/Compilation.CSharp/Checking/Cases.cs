using System.Collections.Immutable;
using System.Globalization;
using FsCheck;
using FsCheck.Fluent;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Compilation.Checking;

/// <summary>A cavity and a set of parameters.</summary>
internal sealed record Case(double Mean, double Variance, ImmutableSortedDictionary<string, double> Parameters)
{
    public static Factor Create(FactorKind kind, IEnumerable<KeyValuePair<string, double>> parameters) =>
        kind.Create([.. parameters.Select(entry => (entry.Key, entry.Value))]);
}

/// <summary>Generates cases that a factor's file allows, and simplifies those that fail.</summary>
/// <param name="kind">The factor.</param>
/// <param name="file">Its file.</param>
/// <param name="choices">The only values to try for some of the parameters.</param>
internal sealed class Cases(FactorKind kind, FactorFile file, IReadOnlyDictionary<string, double[]> choices)
{
    private static readonly double[] Ordinary =
        [-7, -3, -2, -1, -1, -0.4, 0, 0.05, 0.2, 0.5, 0.8, 1, 1, 1.5, 2, 3, 5, 12];
    private static readonly double[] Whole = [-3, -1, 0, 0, 0, 1, 1, 2, 2, 3, 5, 12, 40];
    private static readonly int[] Decimals = [0, 1, 2, 4];
    private static readonly double[] Ratios = [0.1, 0.25, 0.5, 0.7, 1, 1, 1.5, 2, 4];

    private readonly bool observesWhole = ObservesWhole(kind, choices);

    public Arbitrary<Case> Arbitrary() => Arb.From(Generate(), Shrink);

    /// <summary>Random cavities, with the parameters held.</summary>
    public static Arbitrary<Case> Cavities(Case start) => Arb.From(WithCavity(start), SimplerCavities);

    private static Gen<Case> WithCavity(Case at) =>
        from mean in Gen.OneOf(Between(-3, 3), Between(-3, 3), Between(-30, 30))
        from logVariance in Gen.OneOf(Between(-1, 1), Between(-3, 3))
        select at with { Mean = mean, Variance = Math.Pow(10, logVariance) };

    private static IEnumerable<Case> SimplerCavities(Case failing) =>
    [
        .. Simpler(failing.Mean, [1, 0]).Select(mean => failing with { Mean = mean }),
        .. Simpler(failing.Variance, [1]).Where(variance => variance > 0)
            .Select(variance => failing with { Variance = variance }),
    ];

    private static Gen<double> Between(double low, double high) =>
        Gen.Choose(0, 1_000_000).Select(step => low + (high - low) * step / 1e6);

    /// <summary>0.3, not 0.30000000000000004.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// Shorter numbers are simpler, then those near 1 and 0. Shrinking only goes down this order, so it ends.
    /// </summary>
    private static IEnumerable<double> Simpler(double value, IEnumerable<double> favourites)
    {
        static (int, double) Complexity(double x) =>
            (x.ToString(CultureInfo.InvariantCulture).Length, Math.Abs(Math.Abs(x) - 0.6));

        return favourites
            .Append(Math.Round(value / 2))
            .Concat(Decimals.Select(decimals => Math.Round(value, decimals)))
            .Select(candidate => candidate + 0.0)
            .Where(candidate => Complexity(candidate).CompareTo(Complexity(value)) < 0)
            .Distinct();
    }

    /// <summary>
    /// Whether y is a count or a level, as the file says or else as the factor shows at its defaults.
    /// </summary>
    private static bool ObservesWhole(FactorKind kind, IReadOnlyDictionary<string, double[]> choices) =>
        (kind.Observes != ObservationType.Unknown ? kind.Observes : Observation.Of(kind, [.. kind.Parameters.Select(
            parameter => choices.GetValueOrDefault(parameter.Name)?[0] ?? parameter.Default ?? 2)]).Type)
        is ObservationType.Count or ObservationType.Level;

    /// <summary>There is no half of a count, nor of the trials that it comes from.</summary>
    private bool IsWhole(KindParameter parameter) =>
        observesWhole && parameter.Role is not (ParameterRole.Free or ParameterRole.Scale);

    private Gen<Case> Generate()
    {
        var anyParameters = Gen.Constant(ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal));
        foreach (KindParameter parameter in kind.Parameters)
        {
            Gen<double> values = Gen.Elements(Candidates(parameter));
            anyParameters = anyParameters.SelectMany(_ => values, (others, value) => others.Add(parameter.Name, value));
        }

        return from at in WithCavity(new Case(0, 1, ImmutableSortedDictionary<string, double>.Empty))
               from attempts in anyParameters.ListOf(kind.Parameters.Count > 1 ? 30 : 1)
               select at with { Parameters = attempts.FirstOrDefault(IsAllowed) ?? attempts[0] };
    }

    /// <summary>
    /// Special values, and ones near the default if that sets a scale, or else near the bounds and 0.
    /// </summary>
    private double[] Candidates(KindParameter parameter)
    {
        if (choices.TryGetValue(parameter.Name, out double[]? chosen))
        {
            return chosen;
        }

        IReadOnlyList<double> bounds = file.Bounds(parameter.Name);
        IEnumerable<double> values = parameter.Default switch
        {
            _ when file.Choices(parameter.Name) is { Count: > 0 } listed => listed,
            _ when IsWhole(parameter) => parameter.Default is { } usual && double.IsInfinity(usual)
                ? Whole.Concat(Enumerable.Repeat(usual, Whole.Length / 2))
                : Whole.Concat(bounds.Where(double.IsInteger)),
            { } typical when double.IsFinite(typical) && typical != 0 => Ratios.Select(ratio => Tidy(ratio * typical)),
            { } special => Ordinary.Concat(Enumerable.Repeat(special, Ordinary.Length / 2)),
            null => Ordinary.Concat(
                bounds.Where(bound => bound != 0).SelectMany(bound => Ratios, (bound, ratio) => Tidy(bound * ratio))),
        };
        IEnumerable<double> specials = file.SpecialValues(parameter.Name)
            .Where(value => double.IsInteger(value) || !IsWhole(parameter)).Append(parameter.Default ?? double.NaN);
        double[] admitted = [.. values.Concat(specials).Where(value => file.Admits(parameter.Name, value))];
        return admitted.Length > 0 ? admitted : [bounds.DefaultIfEmpty(1).Average()];
    }

    private IEnumerable<Case> Shrink(Case failing) =>
    [
        .. SimplerCavities(failing),
        .. from parameter in kind.Parameters
           let candidates = Candidates(parameter)
           from value in Simpler(failing.Parameters[parameter.Name], candidates).Intersect(candidates)
           let simpler = failing.Parameters.SetItem(parameter.Name, value)
           where IsAllowed(simpler)
           select failing with { Parameters = simpler },
    ];

    private bool IsAllowed(ImmutableSortedDictionary<string, double> parameters)
    {
        try
        {
            Factor factor = Case.Create(kind, parameters);
            return factor.Lower < factor.Upper;
        }
        catch (WickException)
        {
            return false;
        }
    }
}
