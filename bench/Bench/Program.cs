using Wick.Bench;
using Wick.Numeric;

(string Name, Func<Workbench, IEnumerable<Row>> Measure)[] sections =
[
    ("gp", ProcessBench.Fits),
    ("dense", DenseBench.Routines),
    ("sites", SiteBench.Tilts),
    ("batch", BoxBench.Batch),
    ("accuracy", BoxBench.EqualError),
    ("sampler", BoxBench.Sampler),
    ("limits", BoxTaskBench.CriticalValues),
    ("draws", BoxTaskBench.Draws),
    ("mixed", RegressionBench.MixedModels),
    ("zeros", RegressionBench.ExtraZeros),
    ("rows", RegressionBench.Scaling),
    ("crossing", SparseBench.Crossing),
    ("maps", SparseBench.Maps),
    ("scale", ProcessBench.Scaling),
    ("series", LongBench.Series),
    ("tails", ReleaseBench.HeavyTails),
    ("release", ReleaseBench.Commands),
    ("inducing", LongBench.Inducing),
    ("ising", IsingBench.Trees),
    ("read", ReadingBench.Files),
    ("python", PythonBench.Calls),
    ("start", BoxBench.StartUp),
];
string[] wanted = [.. args.Skip(2)];
if (args.Length < 2 || wanted.Except(sections.Select(section => section.Name)).Any())
{
    Console.Error.WriteLine(
        $"Usage: bench/run DATA_FOLDER [{string.Join(" | ", sections.Select(section => section.Name))}]...");
    return 2;
}

using var bench = new Workbench(root: args[0], data: args[1]);
Console.WriteLine($"{Environment.ProcessorCount} cores, {Hardware.Simd}, .NET {Environment.Version}\n");
Console.WriteLine("| Work | Wick | Compared with | Ratio | Target | Met |\n|---|---|---|---|---|---|");
try
{
    foreach (Row row in sections.Where(section => wanted.Length == 0 || wanted.Contains(section.Name))
        .SelectMany(section => section.Measure(bench)))
    {
        Console.WriteLine(row);
    }
}
catch (Exception failure) when (failure is IOException or System.ComponentModel.Win32Exception)
{
    Console.Error.WriteLine($"{failure.Message}\nThe head of bench/run lists the data and the packages that it needs.");
    return 2;
}

return 0;
