using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Wick.Numeric;

namespace Wick.Calibrate;

/// <summary>
/// Seeded families of Ising models. The truth is from elimination, or from a sum over the count of ones.
/// </summary>
internal static class SpinFamilies
{
    public static Family<SpinProblem>[] Fitted =>
    [
        new("weak dense", random => Dense(random, 16, random.Next(3) - 1, random.LogUniform(0.05, 0.3))),
        new("dense glass", random => Dense(random, 12 + random.Next(7), 0, random.LogUniform(0.25, 1.2))),
        new("small grid", random => Lattice(random, 4, 4, random.Next(3) - 1, random.LogUniform(0.5, 2))),
        new("strong grid", random => Lattice(random, 4, 5, random.Next(2), random.LogUniform(1.5, 4))),
        new("grid ferromagnet", random => Ferromagnet(random, Grid(random), random.Uniform(0.25, 0.8))),
        new("Curie–Weiss", CurieWeiss),
        new("knapsack", Knapsack),
    ];

    /// <summary>Here auto's error is so small that only the rarest flips are left in it.</summary>
    public static Family<SpinProblem> NearlyFrozen =>
        new("frozen grid", random => Lattice(random, 4, 4, 2 * random.Next(2) - 1, random.LogUniform(1.2, 3)));

    public static Family<SpinProblem>[] LeftOut =>
    [
        new("triangular lattice", random => Ferromagnet(random, Triangular(5, 6), random.Uniform(-0.8, 0.4))),
        new("cubic ferromagnet", random => Ferromagnet(random, Cubic(3, 3, 4), random.Uniform(0.15, 0.45))),
        new("choose k", ChooseK),
        new("one-hot", OneHot),
        new("assignment", Assignment),
        new("independent set", IndependentSet),
        new("Hopfield", Hopfield),
    ];

    public static SpinProblem Eliminated(IEnumerable<(int, int, double)> edges, double[] fields, double constant = 0)
    {
        IsingModel model = IsingModel.FromEdges(edges, fields, constant);
        ExactSolution exact = model.SolveExactly();
        return new SpinProblem(model, exact.LogZ, exact.Mean);
    }

    /// <summary>
    /// Equal couplings between all spins: the weight is a function of the count of ones, times fields.
    /// </summary>
    public static SpinProblem Exchangeable(double coupling, double[] fields)
    {
        int count = fields.Length;
        double LogZ(int skipped, int ones)
        {
            double[] byOnes = [0];
            foreach (double field in fields.Where((_, spin) => spin != skipped))
            {
                byOnes = [.. byOnes.Select(log => log - field).Append(double.NegativeInfinity)
                    .Zip(byOnes.Select(log => log + field).Prepend(double.NegativeInfinity), LogAdd)];
            }

            return byOnes.Select((log, k) => log + coupling * (Math.Pow(2 * (k + ones) - count, 2) - count) / 2)
                .Aggregate(LogAdd);
        }

        return new SpinProblem(
            IsingModel.FromEdges(Pairs(count).Select(pair => (pair.First, pair.Second, coupling)), fields),
            LogZ(-1, 0),
            [.. fields.Select((field, spin) => Math.Tanh(field + (LogZ(spin, 1) - LogZ(spin, 0)) / 2))]);
    }

    public static IEnumerable<(int First, int Second)> Cubic(int width, int height, int depth) =>
        Pairs(width * height * depth).Where(pair => (pair.Second - pair.First) switch
        {
            1 => pair.Second % width != 0,
            int step when step == width => pair.Second / width % height != 0,
            int step => step == width * height,
        });

    public static SpinProblem Ferromagnet(Random random, IEnumerable<(int First, int Second)> graph, double coupling)
    {
        (int First, int Second)[] pairs = [.. graph];
        double bias = random.Next(2) * random.Uniform(0, 0.1), scatter = random.Next(2) * random.Uniform(0, 0.3);
        double[] fields = random.Normals(pairs.Max(pair => pair.Second) + 1, bias, scatter);
        return Eliminated(pairs.Select(pair => (pair.First, pair.Second, coupling)), fields);
    }

    private static double LogAdd(double a, double b) =>
        Math.Max(a, b) + SpecialFunctions.Log1p(Math.Exp(-Math.Abs(a - b)));

    private static IEnumerable<(int First, int Second)> Pairs(int count) =>
        from second in Enumerable.Range(0, count) from first in Enumerable.Range(0, second) select (first, second);

    private static IEnumerable<(int, int)> Grid(Random random)
    {
        int width = 3 + random.Next(3), height = 4 + random.Next(4);
        IEnumerable<(int, int)> wrapped = Enumerable.Range(0, height).Select(y => (y * width, y * width + width - 1));
        return Cubic(width, height, 1).Concat(random.Next(2) == 0 ? wrapped : []);
    }

    private static IEnumerable<(int, int)> Triangular(int width, int height) => Cubic(width, height, 1)
        .Concat(Pairs(width * height).Where(pair => pair.Second - pair.First == width + 1 && pair.Second % width != 0));

    private static (int First, int Second)[] Graph(Random random, int count, int edges)
    {
        (int, int)[] pairs = [.. Pairs(count)];
        random.Shuffle(pairs);
        return pairs[..edges];
    }

    private static SpinProblem Mixed(
        Random random, int count, IEnumerable<(int First, int Second)> pairs, int centre, double strength) =>
        Eliminated(
            [.. pairs.Select(pair => (pair.First, pair.Second, strength * (centre + random.Uniform(-1, 1))))],
            random.Normals(count, 0, 0.15));

    private static SpinProblem Dense(Random random, int count, int centre, double strength) =>
        Mixed(random, count, Pairs(count), centre, centre > 0 ? strength / 2 : strength);

    private static SpinProblem Lattice(Random random, int width, int height, int centre, double strength) =>
        Mixed(random, width * height, Cubic(width, height, 1), centre, strength);

    private static SpinProblem CurieWeiss(Random random)
    {
        int count = (int)random.LogUniform(10, 30);
        double[] fields = random.Normals(count, random.Uniform(0, 1) / count, random.Uniform(0, 0.3));
        return Exchangeable(random.Uniform(0.6, 1.8) / count, fields);
    }

    /// <summary>The penalty P (Σ b − k)² on bits b = (1 + x) / 2, and a linear gain.</summary>
    private static SpinProblem ChooseK(Random random)
    {
        int count = (int)random.LogUniform(10, 32), chosen = 1 + random.Next(count / 2);
        double penalty = random.LogUniform(0.5, 20);
        return Exchangeable(
            -penalty / 2, random.Normals(count, penalty * (chosen - count / 2.0), random.LogUniform(0.05, 1)));
    }

    private static SpinProblem OneHot(Random random)
    {
        int values = 3 + random.Next(3), groups = 4 + random.Next(4);
        var qubo = new Qubo(random.Normals(groups * values, 0, 0.5));
        double penalty = random.LogUniform(1.5, 12), strength = random.Uniform(0.1, 1);
        for (int group = 0; group < groups; group++)
        {
            qubo.Require(Enumerable.Range(group * values, values), penalty);
        }

        foreach ((int first, int second) in Pairs(groups * values))
        {
            bool neighbors = second / values == first / values + 1;
            qubo.Add(first, second, neighbors ? Normal.Sample(random, 0, strength) : 0);
        }

        return qubo.Solve();
    }

    private static SpinProblem Assignment(Random random)
    {
        const int Side = 4;
        var qubo = new Qubo(random.Normals(Side * Side, 0, random.Uniform(0.2, 1.5)));
        double penalty = random.LogUniform(1, 10);
        for (int line = 0; line < Side; line++)
        {
            qubo.Require(Enumerable.Range(line * Side, Side), penalty);
            qubo.Require(Enumerable.Range(0, Side).Select(k => k * Side + line), penalty);
        }

        return qubo.Solve();
    }

    private static SpinProblem Knapsack(Random random)
    {
        var qubo = new Qubo(random.Normals(14 + random.Next(5), 0.5, 0.5));
        (int Bit, double Size)[] items = [.. Enumerable.Range(0, qubo.Count).Select(i => (i, 1.0 + random.Next(5)))];
        double room = Math.Round(random.Uniform(0.25, 0.5) * items.Sum(item => item.Size));
        qubo.Require(items, room, random.LogUniform(0.1, 5));
        return qubo.Solve();
    }

    private static SpinProblem IndependentSet(Random random)
    {
        var qubo = new Qubo(random.Normals(30, random.Uniform(0, 3), 0.2));
        double penalty = random.LogUniform(3, 12);
        foreach ((int first, int second) in Graph(random, qubo.Count, 45 + random.Next(30)))
        {
            qubo.Add(first, second, -penalty);
        }

        return qubo.Solve();
    }

    private static SpinProblem Hopfield(Random random)
    {
        const int Count = 18;
        double[][] patterns = [.. Enumerable.Range(0, 2 + random.Next(3)).Select(_ => random.Normals(Count, 0, 1))];
        double strength = random.Uniform(0.7, 2.5) / Count;
        double Coupling(int i, int j) => strength * patterns.Sum(pattern => Math.Sign(pattern[i] * pattern[j]));
        return Eliminated(
            Pairs(Count).Select(pair => (pair.First, pair.Second, Coupling(pair.First, pair.Second))),
            random.Normals(Count, 0, 0.1));
    }

    /// <summary>A log weight that is quadratic in bits b = (1 + x) / 2.</summary>
    private sealed class Qubo(double[] gains)
    {
        private readonly List<(int, int, double)> edges = [];
        private readonly double[] fields = Array.ConvertAll(gains, gain => gain / 2);

        public int Count => fields.Length;

        /// <summary>Adds weight × b b′, less its constant.</summary>
        public void Add(int first, int second, double weight)
        {
            edges.Add((first, second, weight / 4));
            fields[first] += weight / 4;
            fields[second] += weight / 4;
        }

        /// <summary>Penalizes all but exactly one of the bits being set.</summary>
        public void Require(IEnumerable<int> bits, double penalty) =>
            Require([.. bits.Select(bit => (bit, 1.0))], 1, penalty);

        /// <summary>Subtracts penalty × (Σ size × b − total)².</summary>
        public void Require((int Bit, double Size)[] items, double total, double penalty)
        {
            foreach ((int bit, double size) in items)
            {
                fields[bit] += penalty * total * size;
                Array.ForEach(items, other => Add(bit, other.Bit, -penalty * size * other.Size));
            }
        }

        public SpinProblem Solve() => Eliminated(edges, fields);
    }
}
