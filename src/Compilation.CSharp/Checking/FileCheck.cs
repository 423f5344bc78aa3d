using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Compilation.Checking;

/// <summary>Checks a factor file over its parameters, and tells when it fails only because y must be a label.</summary>
internal sealed class FileCheck(FactorKind kind, FactorFile file, int seed, int cases, CancellationToken token)
{
    private const string Label = "y";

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
        return Checker.Attempt(() => Math.Abs(Mass(0) + Mass(1) - 1) < 1e-7 ? null : "They do not.") is null;
    }

    private CheckReport RunAll(Dictionary<string, double[]> choices) =>
        new Checker(at => Case.Create(kind, at.Parameters), seed, cases, token)
            .Run(Laws.For(file, kind), new Cases(kind, file, choices).Arbitrary());
}
