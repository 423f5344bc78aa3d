using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>A Gaussian vector between limits, as a file or a caller gives it.</summary>
internal sealed record BoxProblem(
    double[,] Covariance, double[] Lower, double[] Upper, double[]? Mean, Action<string> Warn)
{
    /// <summary>What the covariance's file calls the variables, if it names them all.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The decimals that the covariance's file shows, if that is known.</summary>
    public int? PrintedDecimals { get; init; }

    public static BoxProblem Read(JsonProblem json)
    {
        json.WarnOfKeysOtherThan("covariance", "mean", "lower", "upper");
        double[,] matrix = json.Square("covariance");
        int size = matrix.GetLength(0);
        return new BoxProblem(
            matrix,
            json.Vector("lower", size, absent: double.NegativeInfinity, nullEntry: double.NegativeInfinity),
            json.Vector("upper", size, absent: double.PositiveInfinity, nullEntry: double.PositiveInfinity),
            json.Vector("mean", size, absent: 0),
            json.Warn);
    }

    public InferenceResult Solve(InferenceOptions options, CancellationToken token)
    {
        try
        {
            return new GaussianBox(Covariance, Lower, Upper, Mean).Solve(options, token);
        }
        catch (WickException failure) when (failure.Message.Contains("semi-definite", StringComparison.Ordinal))
        {
            if (CorrelationRepair.TryRepair(Covariance, PrintedDecimals) is not var (repaired, note))
            {
                throw;
            }

            Warn(note);
            return new GaussianBox(repaired, Lower, Upper, Mean).Solve(options, token);
        }
    }
}
