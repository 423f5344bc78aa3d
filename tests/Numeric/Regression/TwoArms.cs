using MathNet.Numerics.Distributions;
using Wick.Numeric.Gallery;

namespace Wick.Numeric.Tests.Regression;

/// <summary>A simulated trial with a logistic outcome at each visit, and its posterior by quadrature.</summary>
internal sealed class TwoArms
{
    private const double PriorSd = 10;
    private const int Visits = 6;

    /// <summary>The successes of each patient. Those of odd number are treated.</summary>
    private readonly int[] successes;

    public TwoArms(int patients, double sd, int seed)
    {
        var random = new Random(seed);
        successes = [.. Enumerable.Range(0, patients).Select(patient =>
            Binomial.Sample(random, 1 / (1 + Math.Exp(1.5 - patient % 2 - Normal.Sample(random, 0, sd))), Visits))];
    }

    public RegressionModel Model(double? sd)
    {
        int[] patients = [.. Enumerable.Range(0, successes.Length * Visits).Select(row => row / Visits)];
        var columns = new double[patients.Length, 2];
        for (int row = 0; row < patients.Length; row++)
        {
            (columns[row, 0], columns[row, 1]) = (1, patients[row] % 2);
        }

        var rows = new RegressionRows(columns)
        {
            RandomEffects = [new("patient", patients, successes.Length) { Sd = sd }],
        };
        return new RegressionModel(
            rows, patients.Select((patient, row) => new LogisticFactor(row % Visits < successes[patient] ? 1 : -1)))
            .WithPriorSd(PriorSd);
    }

    /// <summary>Sums over a grid of each arm's log odds, and within that over each patient's effect.</summary>
    public (double LogZ, double[] Mean, double[] Sd) Truth(double sd)
    {
        const double Step = 0.1, Inner = 0.08;
        double[] grid = [.. Enumerable.Range(-60, 101).Select(k => k * Step)];
        double LogPatient(double logOdds, int count) => Math.Log(Enumerable.Range(-100, 201).Sum(k =>
        {
            double x = logOdds + sd * k * Inner;
            return Inner * Normal.PDF(0, 1, k * Inner) * Math.Exp(count * x) / Math.Pow(1 + Math.Exp(x), Visits);
        }));
        double[] LogArm(int arm) => Array.ConvertAll(grid, logOdds => successes.Where((_, i) => i % 2 == arm)
            .CountBy(count => count).Sum(kind => kind.Value * LogPatient(logOdds, kind.Key)));
        double[] control = LogArm(0), treated = LogArm(1);
        double top = control.Max() + treated.Max();
        (double Mass, double[] Beta)[] points = [.. grid.SelectMany((a, i) => grid.Select((b, j) => (
            Math.Exp(control[i] + treated[j] - top) * Normal.PDF(0, PriorSd, a) * Normal.PDF(0, PriorSd, b - a),
            new[] { a, b - a })))];
        double mass = points.Sum(point => point.Mass);
        double Moment(int j, int order) => points.Sum(point => point.Mass * Math.Pow(point.Beta[j], order)) / mass;
        double[] mean = [Moment(0, 1), Moment(1, 1)];
        return (top + Math.Log(mass * Step * Step), mean, [.. mean.Select((m, j) => Math.Sqrt(Moment(j, 2) - m * m))]);
    }
}
