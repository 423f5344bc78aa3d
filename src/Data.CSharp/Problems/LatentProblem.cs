using Wick.Data.Json;
using Wick.Data.Tables;
using Wick.Data.Targets;
using Wick.Numeric;

namespace Wick.Data.Problems;

/// <summary>One kind of factor on a Gaussian prior, or on couplings and fields, as a problem file gives it.</summary>
/// <param name="Solve">Solves the library's model. With a design, the result is a <see cref="DesignResult"/>.</param>
/// <param name="FactorSummary">The factor's name, with the parameters that all variables share.</param>
/// <param name="Count">The number of variables.</param>
internal sealed record LatentProblem(
    Func<InferenceOptions, CancellationToken, InferenceResult> Solve, string FactorSummary, int Count)
{
    /// <summary>What the design's file calls the weights, if it names them all.</summary>
    public IReadOnlyList<string>? WeightNames { get; private init; }

    /// <summary>Reads a problem, for which the caller may already have a design.</summary>
    public static LatentProblem Read(JsonProblem json, FactorChoice choice, NamedMatrix? design = null)
    {
        bool hasPrior = json.Has("covariance"), hasDesign = design is not null || json.Has("design");
        string? fault = hasPrior == json.Has("J") || json.Has(hasPrior ? "theta" : "mean")
                ? "A problem has either the keys 'covariance' and 'mean', or the keys 'J' and 'theta'."
            : design is not null && json.Has("design") ? "design is given twice: in the problem, and beside it."
            : hasDesign && !hasPrior ? "A design needs the 'covariance' of its weights, in place of 'J'."
            : null;
        if (fault is not null)
        {
            throw new WickException(fault);
        }

        json.WarnOfKeysOtherThan(
            ["covariance", "mean", "J", "theta", "parameters", "design", .. hasDesign ? ["offset"] : (string[])[]]);
        double[,] matrix = json.Square(hasPrior ? "covariance" : "J");
        design ??= hasDesign ? new NamedMatrix(json.Matrix("design", matrix.GetLength(0))) : null;
        int count = (design?.Values ?? matrix).GetLength(0);
        double[] vector = json.Vector(hasPrior ? "mean" : "theta", matrix.GetLength(0), absent: 0);
        double[]? offset = design is null ? null : json.Vector("offset", count, 0);
        return Of(matrix, hasPrior, vector, design, offset, choice, ReadParameters(json, choice, count));
    }

    /// <summary>
    /// A problem of a covariance and a mean, or else of J and theta. Each parameter has a value for every variable.
    /// </summary>
    public static LatentProblem Of(
        double[,] matrix, bool hasPrior, double[] vector, NamedMatrix? design, double[]? offset, FactorChoice choice,
        Dictionary<string, double[]> parameters)
    {
        int count = (design?.Values ?? matrix).GetLength(0);
        Factor[] factors = CreateFactors(choice, parameters, count);
        Func<InferenceOptions, CancellationToken, InferenceResult> solve = design is not null
                ? DesignModel.FromDense(design.Values, matrix, factors, vector, offset).Solve
            : hasPrior ? LatentGaussianModel.FromPrior(matrix, factors, vector).Solve
            : LatentGaussianModel.FromCouplings(matrix, vector, factors).Solve;
        return new LatentProblem(solve, choice.Describe(parameters.ContainsKey), count)
        {
            WeightNames = design is null ? null : ArrayFile.AsLabels(design.ColumnNames),
        };
    }

    private static Dictionary<string, double[]> ReadParameters(JsonProblem json, FactorChoice choice, int count)
    {
        var columns = new Dictionary<string, double[]>();
        if (json.Has("parameters"))
        {
            var parameters = new JsonProblem(json.Get("parameters"), json.Warn, "parameters");
            parameters.WarnOfKeysOtherThan(choice.Parameters);
            foreach (string name in choice.OpenParameters.Intersect(parameters.Keys))
            {
                // As in a box, a limit that is null is no limit.
                double? unlimited =
                    name == "lower" ? double.NegativeInfinity : name == "upper" ? double.PositiveInfinity : null;
                columns[name] = parameters.Vector(name, count, unlimited, unlimited);
            }
        }

        choice.Require(columns.ContainsKey, "or under the key 'parameters'");
        return columns;
    }

    private static Factor[] CreateFactors(FactorChoice choice, Dictionary<string, double[]> columns, int count)
    {
        var factors = new Factor[count];
        for (int i = 0; i < count; i++)
        {
            try
            {
                factors[i] = choice.Create(name => columns.GetValueOrDefault(name)?[i]);
            }
            catch (WickException failure)
            {
                throw new WickException($"The factor of variable {i}: {failure.Message}", failure);
            }
        }

        return factors;
    }
}
