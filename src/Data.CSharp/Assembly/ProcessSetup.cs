using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>
/// A Gaussian process of coded rows: all that a fit needs, whether from a table or from a saved model.
/// </summary>
/// <param name="Target">The model of the target.</param>
/// <param name="Inputs">A row for each point.</param>
/// <param name="Targets">Each point's y; null if the factor has none.</param>
/// <param name="Factors">Each point's factor; empty while the model has none.</param>
/// <param name="Weights">How many times each point counts; null if once.</param>
/// <param name="Kernel">The kernel.</param>
/// <param name="PriorMean">The constant prior mean, to which a learned one is added.</param>
internal sealed record ProcessSetup(
    TargetModel Target, double[,] Inputs, double[]? Targets, Factor[] Factors, double[]? Weights, Kernel Kernel,
    double? PriorMean)
{
    /// <summary>Whether to learn on the corrected evidence.</summary>
    public bool LearnsCorrected { get; init; }

    /// <summary>The number of inducing points; null for the full process.</summary>
    public int? Inducing { get; init; }

    /// <summary>The sites that EP starts from if nothing is learned.</summary>
    public IReadOnlyList<double> Sites { get; init; } = [];

    /// <summary>Checks the model now, and returns the work of fitting it.</summary>
    public Func<InferenceOptions?, CancellationToken, ProcessFit> Prepare()
    {
        if (Target.Code.Form == TargetForm.Multinomial)
        {
            int[] points = Inducing is null ? Repeated() : throw new WickException(
                "A multinomial model has no sparse form. Leave out `Inducing`, or fit one class against the rest.");
            IEnumerable<int> labels = points.Select(i => (int)Targets![i]);
            MulticlassProcess classes =
                new MulticlassProcess(Rows(points), labels, Target.Code.Levels!.Count, Kernel).StartingFrom(Sites);
            return (options, token) => new ProcessFit.OfClasses(this, classes.Fit(options, token), points);
        }

        GaussianProcess process = Factors.Length == 0
            ? GaussianProcess.Ordinal(Inputs, Targets!.Select(y => (int)y), Target.Code.Levels!.Count, Kernel)
            : new GaussianProcess(Inputs, Factors, Kernel, PriorMean is { } constant ? _ => constant : null);
        process = Weights is null ? process : process.WithPowers(Weights);
        process = Inducing is { } count ? process.WithInducing(count) : process;
        process = !LearnsCorrected ? process
            : process.WithLearned([.. Target.Learned, .. Target.LearnsMean ? ["mean"] : Array.Empty<string>()]);
        process = process.StartingFrom(Sites);
        return (options, token) => new ProcessFit.OfFunction(this, process.Fit(options, token));
    }

    /// <summary>
    /// Each point as often as it counts. A label has noise of its own, so a power would be another model.
    /// </summary>
    private int[] Repeated()
    {
        double[] counts = Weights ?? [.. Targets!.Select(_ => 1.0)];
        if (Array.Exists(counts, count => !double.IsInteger(count)))
        {
            throw new WickException("A multinomial model repeats each row, so its `Weights` must be whole numbers.");
        }

        Hardware.RequireMemory((int)Math.Min(int.MaxValue, counts.Sum() * (Target.Code.Levels!.Count - 1)));
        return [.. counts.SelectMany((count, i) => Enumerable.Repeat(i, (int)count))];
    }

    private double[,] Rows(int[] points)
    {
        double[,] rows = new double[points.Length, Inputs.GetLength(1)];
        for (int i = 0, width = rows.GetLength(1); i < points.Length; i++)
        {
            Array.Copy(Inputs, points[i] * width, rows, i * width, width);
        }

        return rows;
    }
}
