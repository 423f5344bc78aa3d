using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Problems;
using Wick.Data.Tables;
using Wick.Host.Wire;
using Wick.Numeric;

namespace Wick.Host.Operations;

/// <summary>One box, or a batch. Each array's first axis has an entry for each box, or one for them all.</summary>
internal static class BoxOperation
{
    /// <summary>A larger box keeps the cores busy by itself, and many at once might not fit in memory.</summary>
    private const int LargestShared = 500;

    public static void Run(Request request, Utf8JsonWriter json)
    {
        ArrayView covariance = request.Array("covariance")!, lower = request.Array("lower")!;
        ArrayView upper = request.Array("upper")!, mean = request.Array("mean")!;
        ArrayView? design = request.Array("design"), df = request.Array("df");
        InferenceOptions options = request.Options;
        BoxRequest wanted = Wanted(request);
        BoxResult Solve(int box)
        {
            double[,] matrix = covariance[box].Square();
            double[,]? rows = design?[box].Matrix(matrix.GetLength(0));
            int limited = (rows ?? matrix).GetLength(0);
            var problem = new BoxProblem(
                matrix, lower[box].Vector(limited), upper[box].Vector(limited), mean[box].Vector(matrix.GetLength(0)),
                request.Warn)
            {
                Design = rows is null ? null : new NamedMatrix(rows),
                DegreesOfFreedom = df?[box].ToArray()[0],
            };
            return problem.Solve(wanted, options, request.Token);
        }

        if (request.Wholes("batch") is [_, ..] shape)
        {
            (int given, int limited) = (covariance.Shape[^1], (design ?? covariance).Shape[^2]);
            var batch = new BoxBatch(shape, design is null ? null : given, limited, wanted, options);
            batch.Solve(Solve, isShared: Math.Max(given, limited) <= LargestShared, request.Token);
            batch.Write(json, request);
            return;
        }

        BoxResult result = Solve(0);
        request.WarnOf(result);
        BoxJson.WriteHead(json, result);
        ResultJson.Write(json, result, request.Reword);
        BoxJson.WriteTail(json, result);
    }

    private static BoxRequest Wanted(Request request) =>
        request.Text("tails") is not null && request.Number("quantile") is null
            ? throw new WickException("`Tails` says which limit `Quantile` is to find, so it needs that too.")
            : new BoxRequest
            {
                Quantile = request.Number("quantile"),
                Tails = request.Choice<Tails>("tails") ?? Tails.Lower,
                Gradient = request.IsSet("gradient"),
                Draws = request.Whole("draws") ?? 0,
            };
}
