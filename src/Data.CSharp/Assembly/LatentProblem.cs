using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>One kind of factor on a Gaussian prior, or on couplings and fields, as a problem file gives it.</summary>
/// <param name="Model">The library's model.</param>
/// <param name="FactorSummary">The factor's name, with the parameters that all variables share.</param>
/// <param name="Count">The number of variables.</param>
internal sealed record LatentProblem(LatentGaussianModel Model, string FactorSummary, int Count)
{
    public static LatentProblem Read(JsonProblem json, FactorChoice choice)
    {
        bool hasPrior = json.Has("covariance");
        if (hasPrior == json.Has("J") || json.Has(hasPrior ? "theta" : "mean"))
        {
            throw new WickException(
                "A problem has either the keys 'covariance' and 'mean', or the keys 'J' and 'theta'.");
        }

        json.WarnOfKeysOtherThan("covariance", "mean", "J", "theta", "parameters");
        double[,] matrix = json.Square(hasPrior ? "covariance" : "J");
        int count = matrix.GetLength(0);
        double[] vector = json.Vector(hasPrior ? "mean" : "theta", count, absent: 0);
        Dictionary<string, double[]> parameters = ReadParameters(json, choice, count);
        Factor[] factors = CreateFactors(choice, parameters, count);
        LatentGaussianModel model = hasPrior
            ? LatentGaussianModel.FromPrior(matrix, factors, vector)
            : LatentGaussianModel.FromCouplings(matrix, vector, factors);
        return new LatentProblem(model, choice.Describe(parameters.ContainsKey), count);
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
