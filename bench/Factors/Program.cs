// Times Factor.Tilt for every factor that has a name, over ordinary cavities.
using System.Diagnostics;
using Wick.Compilation;
using Wick.Numeric;

var random = new Random(1);
(double Mean, double Variance)[] cavities =
    [.. Enumerable.Range(0, 200).Select(_ => (6 * random.NextDouble() - 3, Math.Pow(10, 2 * random.NextDouble() - 1)))];

Console.WriteLine($"{"microseconds",-32}{"order 2",10}{"order 8",10}");
foreach (string name in FactorType.Names)
{
    FactorType type = FactorType.Load(name);
    Factor factor = name == "interval"
        ? new IntervalFactor(-1, 1)
        : type.Create([.. type.Kind.Parameters.Select(
            parameter => (parameter.Name, parameter.Default ?? (parameter.Admits(1) ? 1 : 0.3)))]);
    Console.WriteLine($"{name,-32}{Microseconds(factor, 2),10:0.00}{Microseconds(factor, 8),10:0.00}");
}

// The best of several passes, since anything else on the machine only adds time.
double Microseconds(Factor factor, int order) => Enumerable.Range(0, 20).Min(_ =>
{
    double[] cumulants = new double[order];
    long start = Stopwatch.GetTimestamp();
    foreach ((double mean, double variance) in cavities)
    {
        factor.Tilt(mean, variance, cumulants);
    }

    return Stopwatch.GetElapsedTime(start).TotalMicroseconds / cavities.Length;
});
