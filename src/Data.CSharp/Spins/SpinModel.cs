using System.Globalization;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Spins;

/// <summary>
/// What every model file comes to: the weight exp(constant + ½ xᵀJx + θᵀx) of x in {−1, 1}ᴺ, and the zeros of its
/// tables. A variable's first state, or the binary value 0, is the spin −1.
/// </summary>
internal sealed class SpinModel(IReadOnlyList<string> labels)
{
    private readonly List<(int First, int Second, double Coupling)> edges = [];

    /// <summary>J, for files that give it whole; others add edges.</summary>
    public double[,]? Couplings { get; init; }

    /// <summary>The headings of J, if it came as a table.</summary>
    public string?[]? Headings { get; init; }

    public double[] Fields { get; set; } = new double[labels.Count];

    /// <summary>What the file calls each variable.</summary>
    public IReadOnlyList<string> Labels => labels;

    public double LogConstant { get; set; }

    public HardConstraints Constraints { get; } = new(labels);

    /// <summary>The variables that the file gives one state only.</summary>
    public HashSet<int> Constants { get; } = [];

    /// <summary>A model of independent spins, to which terms are then added.</summary>
    public static SpinModel Empty(IReadOnlyList<string> labels, string place) =>
        labels.Count is > 0 and <= InputLimits.Spins
            ? new SpinModel(labels)
            : throw new WickException(
                $"{place}: the model has {labels.Count} variables, but must have from 1 to {InputLimits.Spins}.");

    public static string[] LabelsOf(IEnumerable<int> numbers) =>
        [.. numbers.Select(number => number.ToString(CultureInfo.InvariantCulture))];

    /// <summary>Adds weight × xᵢ xⱼ to the exponent.</summary>
    public void AddProduct(int i, int j, double weight)
    {
        if (i == j)
        {
            LogConstant += weight;
        }
        else
        {
            edges.Add((i, j, weight));
        }
    }

    /// <summary>Multiplies the weight by a table over at most two variables.</summary>
    /// <param name="scope">The variables, all different.</param>
    /// <param name="logs">The logs of the entries; bit k of an entry's index is the state of scope[k].</param>
    /// <param name="source">The factor's place and name, for messages.</param>
    public void AddTable(int[] scope, double[] logs, string source)
    {
        Constraints.Add(scope, logs, source);

        // A state that is ruled out may have any finite weight. The table's mean keeps the couplings small.
        double filler = logs.Where(double.IsFinite).DefaultIfEmpty().Average();
        for (int state = 0; state < logs.Length; state++)
        {
            double share = (double.IsFinite(logs[state]) ? logs[state] : filler) / logs.Length;
            LogConstant += share;
            for (int k = 0; k < scope.Length; k++)
            {
                Fields[scope[k]] += share * Spin(state, k);
            }

            if (scope is [var i, var j])
            {
                AddProduct(i, j, share * Spin(state, 0) * Spin(state, 1));
            }
        }

        static int Spin(int state, int bit) => 2 * ((state >> bit) & 1) - 1;
    }

    /// <summary>
    /// The library's model, with the weight raised to the power β and with states (0 or 1) observed by index.
    /// </summary>
    public IsingModel Build(double beta = 1, IReadOnlyDictionary<int, int>? evidence = null)
    {
        double[] fields = Array.ConvertAll(Fields, field => beta * field);
        IsingModel model = Couplings is null
            ? IsingModel.FromEdges(
                edges.Select(edge => (edge.First, edge.Second, beta * edge.Coupling)), fields, beta * LogConstant)
            : new IsingModel(Scaled(Couplings, beta), fields, beta * LogConstant);
        return Constraints.Apply(model, evidence ?? new Dictionary<int, int>());
    }

    /// <summary>
    /// The index of each variable by the name that evidence and edges give it: its label, or for words its place too.
    /// </summary>
    public Dictionary<string, int> Indices()
    {
        var indices =
            labels.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);
        if (!labels.Any(label => label.All(char.IsAsciiDigit)))
        {
            foreach ((int index, string place) in LabelsOf(Enumerable.Range(0, labels.Count)).Index())
            {
                indices[place] = index;
            }
        }

        return indices;
    }

    private static double[,] Scaled(double[,] matrix, double scale)
    {
        double[,] scaled = (double[,])matrix.Clone();
        for (int i = 0; i < scaled.GetLength(0); i++)
        {
            for (int j = 0; j < scaled.GetLength(1); j++)
            {
                scaled[i, j] *= scale;
            }
        }

        return scaled;
    }
}
