using FsCheck;
using FsCheck.Fluent;
using Wick.Numeric;

namespace Wick.Compilation.Checking;

/// <summary>Runs a factor's laws with FsCheck, and reports the shrunk counterexamples.</summary>
internal sealed class Checker(Func<Case, Factor> create, int seed, int cases, CancellationToken token)
{
    /// <summary>
    /// How many cases are drawn for each that is wanted, since some parameters may describe no factor.
    /// </summary>
    private const int Draws = 5;

    private const string Undefined =
        "Some parameters describe no factor, and were left out; bounds in the file can rule them out.";
    private const string Refused = "Some cases have no accurate answer, and were left out.";

    /// <summary>The first case that was left out for each reason.</summary>
    private readonly SortedDictionary<string, Counterexample> skipped = new(StringComparer.Ordinal);

    public CheckReport Run(IEnumerable<Law> laws, Arbitrary<Case> arbitrary)
    {
        LawResult[] results = [.. laws.Select(law => RunOne(law, arbitrary))];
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
            string? problem;
            try
            {
                if (token.IsCancellationRequested || (failure is null && passed == cases)
                    || !TryTest(law, at, out problem))
                {
                    return true;
                }
            }
            catch (Exception error) when (create(at) is not GeneratedFactor)
            {
                problem = $"The factor throws {error.GetType().Name}: {error.Message}";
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
        problem = Attempt(() => WhyUndefined(create(at), at));
        if (problem is null)
        {
            try
            {
                problem = law.Test(create(at), at);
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

    private static string? WhyUndefined(Factor factor, Case at)
    {
        string? Try(double mean, double variance) =>
            Attempt(() => double.IsFinite(factor.Tilt(mean, variance, [])) ? null : $"{factor} has no mass.");

        if (!Laws.HasDensity(factor))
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

    /// <summary>What is wrong, by a test or by the factor's own refusal.</summary>
    public static string? Attempt(Func<string?> test)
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
