using FsCheck;
using FsCheck.Fluent;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Compilation.Checking;

/// <summary>Runs a factor's laws with FsCheck, and reports the shrunk counterexamples.</summary>
internal sealed class Checker(FactorKind kind, FactorFile file, int seed, int cases, CancellationToken token)
{
    /// <summary>
    /// How many cases are drawn for each that is wanted, since some parameters may describe no factor.
    /// </summary>
    private const int Draws = 5;

    private const string Label = "y";
    private const string Undefined =
        "Some parameters describe no factor, and were left out; bounds in the file can rule them out.";
    private const string Refused = "Some cases have no accurate answer, and were left out.";

    /// <summary>The first case that was left out for each reason.</summary>
    private readonly SortedDictionary<string, Counterexample> skipped = new(StringComparer.Ordinal);

    public CheckReport Run(IReadOnlyDictionary<string, double> parameters)
    {
        Dictionary<string, double[]> choices =
            parameters.ToDictionary(entry => entry.Key, entry => new[] { entry.Value });
        foreach ((string name, double value) in parameters)
        {
            if (!file.Admits(name, value))
            {
                throw new WickException($"The value given for {name} is not one that the factor {kind.Name} allows.");
            }
        }

        CheckReport report = RunAll(choices);
        if (report.Passed || !kind.Parameters.Any(p => p.Name == Label) || file.Choices(Label).Count > 0)
        {
            return report;
        }

        int other = TakesBits(parameters) ? 0 : -1;
        if (!file.Admits(Label, other) || !file.Admits(Label, 1) || !choices.TryAdd(Label, [other, 1]))
        {
            return report;
        }

        // Formulas for classifiers often use y² = 1 without saying so.
        CheckReport forLabels = RunAll(choices);
        string note = FormattableString.Invariant(
            $"The laws hold for y = {other} and y = 1, but not for every y. Say so with 'param y in {other}, 1'.");
        return forLabels.Passed ? forLabels with { Notes = [note, .. forLabels.Notes] } : forLabels;
    }

    /// <summary>Whether the factor's values at y = 0 and y = 1 add up to 1.</summary>
    private bool TakesBits(IReadOnlyDictionary<string, double> parameters)
    {
        double Mass(double y) =>
            Math.Exp(Case.Create(kind, new Dictionary<string, double>(parameters) { [Label] = y }).Tilt(0.4, 1, []));
        return Attempt(() => Math.Abs(Mass(0) + Mass(1) - 1) < 1e-7 ? null : "They do not.") is null;
    }

    private CheckReport RunAll(Dictionary<string, double[]> choices)
    {
        skipped.Clear();
        Arbitrary<Case> arbitrary = new Cases(kind, file, choices).Arbitrary();
        LawResult[] results = [.. Laws.For(file, kind).Select(law => RunOne(law, arbitrary))];
        var report = new CheckReport(results, []);
        return report.Passed
            ? report with { Notes = [.. skipped.Select(entry => $"{entry.Key} {entry.Value.Problem}")] }
            : report;
    }

    private LawResult RunOne(Law law, Arbitrary<Case> arbitrary)
    {
        int passed = 0;
        Counterexample? failure = null;

        // FsCheck tries simpler cases only after a failure, so the last failure that it meets is the simplest.
        bool Holds(Case at)
        {
            if (token.IsCancellationRequested || (failure is null && passed == cases)
                || !TryTest(law, at, out string? problem))
            {
                return true;
            }

            failure = problem is null ? failure : new Counterexample(at.Mean, at.Variance, at.Parameters, problem);
            passed += failure is null ? 1 : 0;
            return problem is null;
        }

        Config config = Config.QuickThrowOnFailure.WithQuietOnSuccess(true)
            .WithMaxTest(Draws * cases + 50).WithReplay((ulong)seed, 0x9E3779B97F4A7C15);
        try
        {
            FsCheck.Check.One(config, Prop.ForAll(arbitrary, Holds));
        }
        catch (Exception) when (failure is not null)
        {
            // This is how FsCheck reports the failure, which is recorded already.
        }

        token.ThrowIfCancellationRequested();

        // A factor that is hardly ever defined has not been checked.
        return new LawResult(law.Statement, passed, failure ?? (passed < cases ? skipped.Values.First() : null));
    }

    /// <summary>Finds what is wrong with a case, if anything. False if the case has to be left out.</summary>
    private bool TryTest(Law law, Case at, out string? problem)
    {
        string reason = Undefined;
        problem = Attempt(() => WhyUndefined(Case.Create(kind, at.Parameters), at));
        if (problem is null)
        {
            try
            {
                problem = law.Test(Case.Create(kind, at.Parameters), at);
                return true;
            }
            catch (WickException refusal)
            {
                (reason, problem) = (Refused, refusal.Message);
                if (refusal is not AccuracyException)
                {
                    return true;
                }
            }
        }

        skipped.TryAdd(reason, new Counterexample(at.Mean, at.Variance, at.Parameters, problem));
        return false;
    }

    private string? WhyUndefined(Factor factor, Case at)
    {
        string? Try(double mean, double variance) =>
            Attempt(() => double.IsFinite(factor.Tilt(mean, variance, [])) ? null : $"{factor} has no mass.");

        if (!file.HasDensity)
        {
            // A normalizer that fails for some cavities only is wrong, and is left for the laws to show.
            string?[] problems = [Try(at.Mean, at.Variance), Try(-4, 0.1), Try(0.3, 1), Try(4, 10)];
            return problems.Contains(null) ? null : problems[0];
        }

        double[] points = [.. Laws.Points(factor, at)];
        double[] logs = Array.ConvertAll(points, x => factor.LogDensity(x)!.Value);
        return Array.FindIndex(logs, double.IsNaN) is >= 0 and var index
            ? FormattableString.Invariant(
                $"The density of {factor} is negative or undefined at x = {points[index]:G6}.")
            : logs.Any(double.IsFinite) ? null : Try(at.Mean, at.Variance);
    }

    private static string? Attempt(Func<string?> test)
    {
        try
        {
            return test();
        }
        catch (WickException refusal)
        {
            return refusal.Message;
        }
    }
}
