namespace Wick.Cli.Reproduce.Processes;

/// <summary>An answer found without EP's series. The standard error is 0 where it is exact.</summary>
internal sealed record Truth(
    double LogZ, IReadOnlyList<double> Mean, IReadOnlyList<double> Variance, double StandardError = 0);
