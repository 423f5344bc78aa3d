using Wick.Data.Text;

namespace Wick.Data.Spins;

/// <summary>
/// libDAI's factor graphs (.fg): sparse tables whose first variable changes fastest, over any labels.
/// </summary>
internal static class LibDaiFormat
{
    public static SpinModel Read(InputFile file)
    {
        var tokens = new Tokens(file);
        int count = tokens.Whole("the number of factors", 1, InputLimits.Factors);
        var states = new SortedDictionary<int, int>();
        var factors = new List<TableFactor>();
        for (int f = 0; f < count; f++)
        {
            factors.Add(ReadFactor(tokens, f, file.Name));
            foreach ((int label, int size) in factors[f].Variables)
            {
                if (!states.TryAdd(label, size) && states[label] != size)
                {
                    throw tokens.Error(
                        $"variable {label} has {size} states in factor {f}, but {states[label]} before.");
                }
            }
        }

        tokens.ExpectEnd("the last factor");
        return TableFactor.Combine([.. states.Select(entry => (entry.Key, entry.Value))], factors, file.Name);
    }

    private static TableFactor ReadFactor(Tokens tokens, int number, string fileName)
    {
        int count = tokens.Whole($"the number of variables in factor {number}", 0, InputLimits.Spins);
        var variables = new (int Label, int States)[count];
        string source = $"{fileName}, line {tokens.Line}: factor {number}";
        for (int k = 0; k < variables.Length; k++)
        {
            variables[k].Label = tokens.Whole($"a variable of factor {number}");
        }

        for (int k = 0; k < variables.Length; k++)
        {
            variables[k].States = tokens.Whole($"the number of states of variable {variables[k].Label}", 1);
        }

        var factor = new TableFactor(source, variables);
        var seen = new HashSet<int>();
        int entries = tokens.Whole($"the number of entries of factor {number}", 0, factor.Logs.Length);
        for (int left = entries; left > 0; left--)
        {
            int index = tokens.Whole($"an index of factor {number}", 0, factor.Logs.Length - 1);
            factor.Logs[index] = seen.Add(index)
                ? tokens.LogOfWeight($"an entry of factor {number}")
                : throw tokens.Error($"factor {number} gives entry {index} twice.");
        }

        return factor;
    }
}
