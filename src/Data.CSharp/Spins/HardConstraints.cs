using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>Collects the zero entries of tables, and reduces them to fixed and tied spins.</summary>
/// <remarks>Sets of states are bit masks: bit s for one variable, and bit s₁ + 2 s₂ for two.</remarks>
internal sealed class HardConstraints(IReadOnlyList<string> labels)
{
    private const int Both = 0b11;
    private const int Equal = 0b1001;
    private const int Opposite = 0b0110;
    private const int AllFour = 0b1111;

    private readonly Dictionary<int, int> singles = [];
    private readonly Dictionary<(int, int), (int Allowed, string Source)> pairs = [];
    private bool hasZeroFactor;

    /// <summary>Takes the arguments of <see cref="SpinModel.AddTable"/>.</summary>
    public void Add(int[] scope, double[] logs, string source)
    {
        if (Array.TrueForAll(logs, double.IsFinite))
        {
            return;
        }

        int allowed = logs.Index().Sum(entry => double.IsFinite(entry.Item) ? 1 << entry.Index : 0);
        hasZeroFactor |= allowed == 0;
        if (scope is [var only])
        {
            singles[only] = singles.GetValueOrDefault(only, Both) & allowed;
        }
        else if (scope is [var first, var second])
        {
            // Tables on the same pair are merged, as two single zeros can make a tie.
            (int, int) key = first < second ? (first, second) : (second, first);
            allowed =
                first < second ? allowed : (allowed & Equal) | ((allowed & 0b0010) << 1) | ((allowed & 0b0100) >> 1);
            (int earlier, string firstSource) = pairs.GetValueOrDefault(key, (AllFour, source));
            pairs[key] = (earlier & allowed, firstSource);
        }
    }

    /// <summary>Restricts a model by the zeros and by the evidence, which gives states (0 or 1) by index.</summary>
    public IsingModel Apply(IsingModel model, IReadOnlyDictionary<int, int> evidence)
    {
        int[] states = [.. Enumerable.Range(0, labels.Count).Select(i =>
            singles.GetValueOrDefault(i, Both) & (evidence.TryGetValue(i, out int observed) ? 1 << observed : Both))];
        Narrow(states);
        if (hasZeroFactor || states.Contains(0))
        {
            return model.Tie([(0, 0, false)]); // No spin is its own opposite, so Z = 0.
        }

        var ties = new List<(int, int, bool)>();
        foreach (((int i, int j), (int allowed, string source)) in pairs)
        {
            if (states[i] == Both && states[j] == Both)
            {
                ties.Add(allowed is Equal or Opposite
                    ? (i, j, allowed == Equal)
                    : throw new WickException(
                        $"{source} rules out one of the four states of variables {labels[i]} and {labels[j]}. "
                        + "Only zeros that fix a spin or tie two spins can be written as an Ising model."));
            }
        }

        var fixedSpins = states.Index().Where(entry => entry.Item != Both)
            .ToDictionary(entry => entry.Index, entry => entry.Item == 1 ? -1 : 1);
        return model.Fix(fixedSpins).Tie(ties);
    }

    // Keeps only those states of each variable that every pair supports. A variable loses a state at most twice, and
    // only then are its pairs seen again, so the work is linear in their number.
    private void Narrow(int[] states)
    {
        if (pairs.Count == 0)
        {
            return;
        }

        ILookup<int, (int, int)> pairsOf = pairs.Keys
            .SelectMany(pair => new[] { (Variable: pair.Item1, pair), (Variable: pair.Item2, pair) })
            .ToLookup(entry => entry.Variable, entry => entry.pair);
        var waiting = new Queue<(int First, int Second)>(pairs.Keys);
        while (waiting.TryDequeue(out (int First, int Second) pair))
        {
            (int first, int second) = Supported(pairs[pair].Allowed, states[pair.First], states[pair.Second]);
            Keep(pair.First, first);
            Keep(pair.Second, second);
        }

        void Keep(int variable, int kept)
        {
            if (states[variable] != kept)
            {
                states[variable] = kept;
                foreach ((int, int) pair in pairsOf[variable])
                {
                    waiting.Enqueue(pair);
                }
            }
        }
    }

    private static (int First, int Second) Supported(int allowed, int firstStates, int secondStates)
    {
        (int first, int second) = (0, 0);
        for (int joint = 0; joint < 4; joint++)
        {
            (int a, int b) = (firstStates & (1 << (joint & 1)), secondStates & (1 << (joint >> 1)));
            if ((allowed & (1 << joint)) != 0 && a != 0 && b != 0)
            {
                (first, second) = (first | a, second | b);
            }
        }

        return (first, second);
    }
}
