using Wick.Numeric;

namespace Wick.Cli.Reproduce.Spins;

/// <summary>The errors of the paper's methods on one model, in the order of <see cref="PaperFigures"/>.</summary>
internal sealed record PaperErrors(double[] Marginals, double[] LogZ, bool FactorizedConverged, bool TreeConverged)
{
    public static readonly string[] MarginalMethods = ["LBP", "EC", "EC c", "EC t"];
    public static readonly string[] LogZMethods = ["EC", "EC c", "EC εc", "EC t", "EC tc"];

    public static PaperErrors Of(Instance instance, CancellationToken token)
    {
        var options = new InferenceOptions { EstimateError = false };
        ExactSolution exact = instance.Model.SolveExactly(token);
        IsingResult plain =
            instance.Model.Solve(new() { Structure = IsingStructure.Factorized, Epsilon = true }, options, token);
        IsingResult tree = instance.Model.Solve(new() { Structure = IsingStructure.Tree }, options, token);

        // The paper applies the whole shift, even where it takes a mean beyond ±1.
        IEnumerable<double> shifted = plain.MeanEP.Select((mean, i) => mean + (plain.MeanShift?[i] ?? 0));
        IEnumerable<double>[] means =
            [BeliefPropagation.Magnetizations(instance.Edges, instance.Fields), plain.MeanEP, shifted, tree.MeanEP];
        double[] logs = [plain.LogZEP, plain.LogZ, plain.LogZEP + (plain.Epsilon ?? 0), tree.LogZEP, tree.LogZ];
        return new PaperErrors(
            Array.ConvertAll(means, mean => Instance.MarginalError(mean, exact)),
            Array.ConvertAll(logs, logZ => Math.Abs(logZ - exact.LogZ)),
            plain.Converged,
            tree.Converged);
    }
}
