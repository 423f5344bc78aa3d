namespace Wick.Compilation;

/// <summary>What a check of a factor found.</summary>
/// <param name="Laws">Each law that applies to the factor.</param>
/// <param name="Notes">Limits of the factor that its file does not declare.</param>
public sealed record CheckReport(IReadOnlyList<LawResult> Laws, IReadOnlyList<string> Notes)
{
    /// <summary>Whether every law held.</summary>
    public bool Passed => Laws.All(law => law.Counterexample is null);

    /// <summary>Each law and its outcome, then the notes: a message for a test that fails.</summary>
    public override string ToString() => string.Join('\n', Laws.Select(Describe).Concat(Notes));

    private static string Describe(LawResult law) => law.Counterexample is { } at
        ? FormattableString.Invariant($"FAILED: {law.Law}, at mean {at.Mean}, variance {at.Variance}")
            + string.Concat(at.Parameters.Select(entry => FormattableString.Invariant($", {entry.Key} {entry.Value}")))
            + $". {at.Problem}"
        : $"ok: {law.Law}";
}

/// <summary>The outcome for one law.</summary>
/// <param name="Law">The law, in words.</param>
/// <param name="Cases">How many cases passed.</param>
/// <param name="Counterexample">The simplest failing case that was found, or null if the law held.</param>
public sealed record LawResult(string Law, int Cases, Counterexample? Counterexample);

/// <summary>A case in which a law fails.</summary>
/// <param name="Mean">The cavity's mean.</param>
/// <param name="Variance">The cavity's variance.</param>
/// <param name="Parameters">The factor's parameters.</param>
/// <param name="Problem">What went wrong, with the numbers that disagree.</param>
public sealed record Counterexample(
    double Mean, double Variance, IReadOnlyDictionary<string, double> Parameters, string Problem);
