using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Numeric;

namespace Wick.Data.Problems;

/// <summary>A Gaussian or t vector between limits, as a file or a caller gives it.</summary>
internal sealed record BoxProblem(
    double[,] Covariance, double[] Lower, double[] Upper, double[]? Mean, Action<string> Warn)
{
    /// <summary>The matrix A, if the limits act on A w.</summary>
    public NamedMatrix? Design { get; init; }

    /// <summary>Null for a Gaussian.</summary>
    public double? DegreesOfFreedom { get; init; }

    /// <summary>What the files call the covariance's variables, if they name them all.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The decimals that the covariance's file shows, if that is known.</summary>
    public int? PrintedDecimals { get; init; }

    /// <summary>The names of the variables that take the limits.</summary>
    public IReadOnlyList<string>? LimitedNames => Design is null ? Names : ArrayFile.AsLabels(Design.RowNames);

    /// <summary>Reads a problem, for which the caller may already have a design or degrees of freedom.</summary>
    public static BoxProblem Read(JsonProblem json, NamedMatrix? design = null, double? df = null)
    {
        json.WarnOfKeysOtherThan("covariance", "mean", "lower", "upper", "design", "df");
        if ((design is not null && json.Has("design") ? "design" : df is not null && json.Has("df") ? "df" : null)
            is { } key)
        {
            throw new WickException($"{key} is given twice: in the problem, and beside it.");
        }

        double[,] matrix = json.Square("covariance");
        design ??= json.Has("design") ? new NamedMatrix(json.Matrix("design", matrix.GetLength(0))) : null;
        int limited = (design?.Values ?? matrix).GetLength(0);
        return new BoxProblem(
            matrix,
            json.Vector("lower", limited, absent: double.NegativeInfinity, nullEntry: double.NegativeInfinity),
            json.Vector("upper", limited, absent: double.PositiveInfinity, nullEntry: double.PositiveInfinity),
            json.Vector("mean", matrix.GetLength(0), absent: 0),
            json.Warn)
        {
            Design = design,
            DegreesOfFreedom = json.Has("df") ? json.Number("df") : df,
            Names = design is null ? null : ArrayFile.AsLabels(design.ColumnNames),
        };
    }

    public BoxResult Solve(BoxRequest request, InferenceOptions options, CancellationToken token) =>
        Build().Analyze(request, options, token);

    private GaussianBox Build()
    {
        try
        {
            return Build(Covariance);
        }
        catch (WickException failure) when (failure.Message.Contains("semi-definite", StringComparison.Ordinal))
        {
            if (CorrelationRepair.TryRepair(Covariance, PrintedDecimals) is not var (repaired, note))
            {
                throw;
            }

            Warn(note);
            return Build(repaired);
        }
    }

    private GaussianBox Build(double[,] covariance)
    {
        double df = DegreesOfFreedom ?? double.PositiveInfinity;
        return Design is null
            ? new GaussianBox(covariance, Lower, Upper, Mean) { DegreesOfFreedom = df }
            : new GaussianBox(Design.Values, covariance, Lower, Upper, Mean) { DegreesOfFreedom = df };
    }
}
