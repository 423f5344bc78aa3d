using System.Text.Json;
using Wick.Compilation;
using Wick.Data.Json;
using Wick.Data.Problems;
using Wick.Data.Spins;
using Wick.Data.Tables;
using Wick.Data.Targets;
using Wick.Host.Wire;
using Wick.Numeric;

namespace Wick.Host.Operations;

/// <summary>Ising models, and any factor on a Gaussian part, from arrays.</summary>
internal static class ProblemOperations
{
    public static void Ising(Request request, Utf8JsonWriter json)
    {
        double[,] couplings = request.Array("J")!.Square();
        int count = couplings.GetLength(0);
        var spins = new SpinModel(SpinModel.LabelsOf(Enumerable.Range(0, count)))
        {
            Couplings = couplings,
            Fields = request.Array("theta")!.Vector(count),
        };
        var method = new IsingOptions
        {
            Edges = request.Wholes("edges")?.Chunk(2).Select(pair => (pair[0], pair[1])).ToArray(),
            Effort = request.Whole("effort") ?? new IsingOptions().Effort,
            Epsilon = request.IsSet("epsilon"),
            Exact = request.IsSet("exact"),
        };
        method = request.Choice<IsingStructure>("structure") is { } given ? method with { Structure = given } : method;
        IsingResult result = spins.Build(request.Number("beta") ?? 1).Solve(method, request.Options, request.Token);
        request.WarnOf(result);
        ResultJson.Write(json, result, request.Reword);
        IsingJson.Write(json, result, method, spins);
    }

    public static void Solve(Request request, Utf8JsonWriter json)
    {
        bool hasPrior = request.Array("covariance") is not null;
        double[,] matrix = request.Array(hasPrior ? "covariance" : "J")!.Square();
        int size = matrix.GetLength(0);
        double[,]? design = request.Array("design")?.Matrix(size);
        int count = (design ?? matrix).GetLength(0);

        // A parameter with a value for each variable is set too, at first, so that its name is checked.
        Request given = request.Part("parameters")!;
        Dictionary<string, double[]> columns = given.Keys.Where(name => given.Array(name)!.Shape is not [])
            .ToDictionary(name => name, name => given.Array(name)!.Vector(count));
        Dictionary<string, double> values =
            given.Keys.ToDictionary(name => name, name => given.Array(name)!.Vector(count)[0]);
        FactorType type = FactorOperations.TypeOf(request);
        new FactorChoice(type, values).Require(_ => false, "as one number or one for each variable");
        var choice = new FactorChoice(type, values.Where(entry => !columns.ContainsKey(entry.Key)).ToDictionary());

        var problem = LatentProblem.Of(
            matrix, hasPrior, request.Array(hasPrior ? "mean" : "theta")?.Vector(size) ?? new double[size],
            design is null ? null : new NamedMatrix(design), request.Array("offset")?.Vector(count), choice, columns);
        InferenceResult result = problem.Solve(request.Options, request.Token);
        request.WarnOf(result);
        ResultJson.Write(json, result, request.Reword);
        if (result is DesignResult { Weights: { } weights })
        {
            ResultJson.WriteWeights(json, weights);
        }
    }
}
