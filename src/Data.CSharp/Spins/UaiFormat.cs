using System.Text;
using Wick.Data.Text;

namespace Wick.Data.Spins;

/// <summary>The model, evidence and result files of the UAI inference competitions.</summary>
internal static class UaiFormat
{
    public static bool IsNetworkType(string word) => word.ToUpperInvariant() is "MARKOV" or "BAYES";

    public static SpinModel ReadModel(InputFile file)
    {
        var tokens = new Tokens(file);
        if (tokens.Next("the kind of network") is var kind && !IsNetworkType(kind))
        {
            throw tokens.Error($"a UAI file starts with MARKOV or BAYES, not {Prose.Quoted(kind)}.");
        }

        var variables = new (int Label, int States)[tokens.Whole("the number of variables", 1, InputLimits.Spins)];
        for (int i = 0; i < variables.Length; i++)
        {
            variables[i] = (i, tokens.Whole($"the number of states of variable {i}", 1));
        }

        int count = tokens.Whole("the number of factors", 0, InputLimits.Factors);
        var factors = new List<TableFactor>();
        for (int f = 0; f < count; f++)
        {
            var scope = new (int, int)[tokens.Whole($"the number of variables in factor {f}", 0, variables.Length)];

            // In UAI tables the last variable changes fastest.
            for (int k = scope.Length - 1; k >= 0; k--)
            {
                scope[k] = variables[tokens.Whole($"a variable of factor {f}", 0, variables.Length - 1)];
            }

            factors.Add(new TableFactor($"{file.Name}, line {tokens.Line}: factor {f}", scope));
        }

        foreach ((int f, TableFactor factor) in factors.Index())
        {
            if (tokens.Whole($"the size of factor {f}'s table") is var size && size != factor.Logs.Length)
            {
                throw tokens.Error(
                    $"factor {f} has {size} entries, but its variables have {factor.Logs.Length} joint states.");
            }

            for (int entry = 0; entry < factor.Logs.Length; entry++)
            {
                factor.Logs[entry] = tokens.LogOfWeight($"an entry of factor {f}");
            }
        }

        tokens.ExpectEnd("the last table");
        return TableFactor.Combine(variables, factors, file.Name);
    }

    /// <summary>
    /// Reads each sample's observed states by index. A sample is a count and that many pairs of variable and state.
    /// Files since 2014 hold one sample; earlier ones start with the number of samples.
    /// </summary>
    public static List<Dictionary<int, int>> ReadEvidence(InputFile file, SpinModel model)
    {
        var tokens = new Tokens(file);
        int count = StartsWithSampleCount(file) ? tokens.Whole("the number of samples", 1) : 1;
        Dictionary<string, int> indices = model.Indices();
        var samples = new List<Dictionary<int, int>>();
        while (samples.Count < count)
        {
            var sample = new Dictionary<int, int>();
            for (int left = tokens.Whole("the number of observed variables"); left > 0; left--)
            {
                string label = tokens.Next("an observed variable");
                int index = indices.TryGetValue(label, out int found)
                    ? found
                    : throw tokens.Error($"the model has no variable {SafeText.Shortened(label)}.");
                int state = tokens.Whole($"the state of variable {label}", 0, model.Constants.Contains(index) ? 0 : 1);
                if (!sample.TryAdd(index, state) && sample[index] != state)
                {
                    throw tokens.Error($"variable {label} is observed in both of its states.");
                }
            }

            samples.Add(sample);
        }

        tokens.ExpectEnd("the evidence");
        return samples;
    }

    /// <summary>The PR result, which is log₁₀ Z.</summary>
    public static string PartitionFunction(double logZ) => $"PR\n{NumberText.Exact(logZ / Math.Log(10))}\n";

    /// <summary>The MAR result: each variable's number of states and their probabilities.</summary>
    public static string Marginals(SpinModel model, IReadOnlyList<double> magnetizations)
    {
        var text = new StringBuilder("MAR\n").Append(magnetizations.Count);
        foreach ((int i, double m) in magnetizations.Index())
        {
            text.Append(
                model.Constants.Contains(i)
                    ? " 1 1"
                    : $" 2 {NumberText.Exact((1 - m) / 2)} {NumberText.Exact((1 + m) / 2)}");
        }

        return text.Append('\n').ToString();
    }

    // A sample has an odd number of words, so one sample after its count makes an even number. Several have a line
    // each.
    private static bool StartsWithSampleCount(InputFile file)
    {
        var lengths = new List<int>();
        string? first = null;
        for (var tokens = new Tokens(file); !tokens.AtEnd;)
        {
            lengths.Add(tokens.LeftOnLine);
            for (int left = lengths[^1]; left > 0; left--)
            {
                string word = tokens.Next("");
                first ??= word;
            }
        }

        return first == "1"
            ? lengths.Sum() % 2 == 0
            : lengths is [1, _, ..] && first == $"{lengths.Count - 1}" && lengths.TrueForAll(length => length % 2 == 1);
    }
}
