using System.Globalization;
using System.Reflection;
using Wick.Numeric;

namespace Wick.Calibrate;

/// <summary>Some constants of the table, and the loss that they are chosen to lower.</summary>
/// <param name="Constants">Their names.</param>
/// <param name="Problems">The outcome of each problem under a table.</param>
/// <param name="Loss">The loss of one outcome, in logs, so that small and large errors count alike.</param>
internal sealed record Stage(string[] Constants, Func<Calibration, Outcome>[] Problems, Func<Outcome, double> Loss)
{
    /// <summary>
    /// A step must lower the mean loss by this, about 1% of a typical estimate, or it only follows noise.
    /// </summary>
    private const double LeastGain = 0.01;

    /// <summary>
    /// An estimate that is too small costs this many times as much as one that is too large by the same factor, so the
    /// fit leaves about one problem in as many uncovered.
    /// </summary>
    private const double CostOfMiss = 200;

    /// <summary>
    /// Unseen families may be harder than these, so an estimate is to exceed the error by this factor.
    /// </summary>
    private const double Room = 1.4;

    private static readonly double[] Steps = [2, 1.25];

    /// <summary>These are shares, and have no meaning above 1.</summary>
    private static readonly string[] Shares = [nameof(Calibration.LeastDamping), nameof(Calibration.WeakestGuide)];

    public static PropertyInfo[] AllConstants =>
        typeof(Calibration).GetProperties(BindingFlags.Public | BindingFlags.Instance);

    /// <summary>
    /// The quantile loss of log(estimate / error). A miss counts up to a factor of e, so none decides the fit.
    /// </summary>
    public static double OfEstimate(Outcome outcome) =>
        Math.Log(outcome.Estimate) + CostOfMiss * Math.Clamp(Math.Log(Room * outcome.Error / outcome.Estimate), 0, 1);

    /// <summary>Errors far below a hundredth of a deviation do no harm, and count alike.</summary>
    public static double OfMeans(Outcome outcome) => Math.Log(outcome.ErrorOfMeans + 0.01);

    /// <summary>Heavy tails can hide from a standard error, so the true error counts too.</summary>
    public static double OfSampler(Outcome outcome) => Math.Log(outcome.Estimate + 2 * outcome.Error + 1e-4);

    public Outcome[] Outcomes(Calibration table) => [.. Problems.AsParallel().AsOrdered().Select(run => run(table))];

    /// <summary>Multiplies or divides one constant at a time, in ever smaller steps, until none gains.</summary>
    public Calibration Fit(Calibration table)
    {
        Dictionary<Calibration, double> known = [];
        double MeanLoss(Calibration tried) =>
            known.TryGetValue(tried, out double loss) ? loss : known[tried] = Outcomes(tried).Average(Loss);
        foreach (double step in Steps)
        {
            for (Calibration? before = null; before != table;)
            {
                before = table;
                foreach (string name in Constants)
                {
                    Calibration best =
                        new[] { Scaled(table, name, step), Scaled(table, name, 1 / step) }.MinBy(MeanLoss)!;
                    table = MeanLoss(best) < MeanLoss(table) - LeastGain ? best : table;
                }
            }
        }

        return table;
    }

    /// <summary>A copy of the table with one constant scaled, and rounded to two digits.</summary>
    private static Calibration Scaled(Calibration table, string name, double factor)
    {
        PropertyInfo constant = typeof(Calibration).GetProperty(name)!;
        string digits = (factor * (double)constant.GetValue(table)!).ToString("G2", CultureInfo.InvariantCulture);
        double value = double.Parse(digits, CultureInfo.InvariantCulture);
        Calibration copy = table with { };
        constant.SetValue(copy, Shares.Contains(name) ? Math.Min(value, 1) : value);
        return copy;
    }
}
