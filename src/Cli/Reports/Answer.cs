using System.Text.Json;
using Wick.Cli.Plots;
using Wick.Cli.Shell;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>
/// A solved problem, which can show itself as a report, JSON, CSV and a plot. Each model adds its own parts.
/// </summary>
internal abstract class Answer(InferenceResult result, InferenceOptions options)
{
    public const int LongestLabel = 200;

    private const int SourcesShown = 3;

    // A site with less than this share of the estimate is not worth naming.
    private const double LeastShare = 1e-3;

    // Below this, an error is out of sight in the six decimals of log Z.
    private const double VisibleError = 1e-6;

    // A mean that is zero by symmetry comes out as rounding noise, of about this many standard deviations.
    private const double RoundingNoise = 1e-12;

    public InferenceResult Result => result;

    public ExitStatus Status => result.Converged ? ExitStatus.Done : ExitStatus.NotConverged;

    protected abstract string Title { get; }

    /// <summary>What the report calls log Z.</summary>
    protected virtual string Quantity => "log Z";

    /// <summary>What to try when EP converged but the verdict is poor.</summary>
    protected virtual string Advice => options.Accuracy is null
        ? "Try --accuracy 0.05, which works until the error estimate is that small."
        : "";

    /// <summary>Whether the reader came for the estimates, so that the approximation's figures follow them.</summary>
    protected virtual bool LeadsWithDetails => false;

    protected virtual string AdviceWithoutFixedPoint =>
        "Try --accuracy 0.05, which does without one, or a larger --max-sweeps.";

    public Report Describe()
    {
        var report = new Report(FlagWording.Of).Heading(Title);
        DescribeModel(report);
        if (LeadsWithDetails && result.Mean.Count > 0)
        {
            DescribeDetails(report);
        }

        TextTable evidence = EvidenceTable.Of(result, Quantity, options);
        ExtendEvidence(evidence);
        report.Add(evidence);
        DescribeTrust(report);
        if (result.Mean.Count > 0)
        {
            if (!LeadsWithDetails)
            {
                DescribeDetails(report);
            }

            DescribeCovariance(report);
        }

        double seconds = result.Seconds.Fit + result.Seconds.Correction + result.Seconds.ErrorEstimate;
        return report.Paragraph(
            $"{Prose.Count(result.Sweeps, "sweep")}, {Cell.Number(seconds, "0.000")} s, SIMD: {Hardware.Simd}",
            Tone.Faint);
    }

    public virtual void WriteMembers(Utf8JsonWriter json) => ResultJson.Write(json, result, FlagWording.Of);

    public virtual string ToCsv() => Tabulate().ToString();

    /// <summary>A row for each variable.</summary>
    protected virtual CsvOutput Tabulate() => new CsvOutput()
        .Text("variable", Enumerable.Range(0, result.Mean.Count).Select(Label))
        .Numbers("mean", result.Mean)
        .Numbers("variance", result.Variance)
        .Numbers("meanEP", result.MeanEP)
        .Numbers("varianceEP", result.VarianceEP)
        .Numbers("meanShift", result.MeanShift)
        .Numbers("varianceShift", result.VarianceShift);

    public virtual Plot[] Draw(CancellationToken token) => [MomentPlots.Means(result), MomentPlots.Changes(result)];

    /// <summary>What the user's file calls a variable.</summary>
    protected virtual string Label(int site) => $"{site}";

    /// <summary>How a sentence names a site.</summary>
    protected virtual string SiteName(int site) => $"variable {Label(site)}";

    protected virtual void DescribeModel(Report report)
    {
    }

    protected virtual void ExtendEvidence(TextTable evidence)
    {
    }

    protected virtual void DescribeDetails(Report report)
    {
        var table = new TextTable("variable", "mean", "variance", "EP mean", "EP variance");
        report.AddRows(table, result.Mean.Count, i =>
            [Label(i), Moment(result.Mean[i], i), result.Variance[i], Moment(result.MeanEP[i], i),
                result.VarianceEP[i]]);
    }

    protected static void DescribeWeights(Report report, WeightMoments? weights, Func<int, string> label)
    {
        if (weights is not null)
        {
            report.AddRows(
                new TextTable("weight", "mean", "variance"), weights.Mean.Count,
                i => [label(i), Denoised(weights.Mean[i], weights.Variance[i]), weights.Variance[i]], "--json");
        }
    }

    protected static Cell Denoised(double mean, double variance) =>
        double.IsFinite(variance) && Math.Abs(mean) < RoundingNoise * Math.Sqrt(variance) ? 0.0 : mean;

    private Cell Moment(double mean, int site) => Denoised(mean, result.Variance[site]);

    private void DescribeTrust(Report report)
    {
        foreach (string note in result.Notes)
        {
            report.Paragraph(FlagWording.Of(note));
        }

        if (!result.Converged)
        {
            string consequence = result.Method
                is EstimateMethod.Quadrature or EstimateMethod.Sampling or EstimateMethod.Exact
                ? $"The best estimate of the {Quantity} does not rest on EP."
                : "Without a fixed point, these values may be far off.";
            report.Paragraph($"{consequence} {AdviceWithoutFixedPoint}", Tone.Bad);
        }
        else if (result.Verdict is Verdict.Rough or Verdict.Unreliable)
        {
            if ($"{Sources()} {Advice}".Trim() is { Length: > 0 } advice)
            {
                report.Paragraph(advice);
            }
        }
        else if (result.Method == EstimateMethod.CorrectedEP && result.ErrorEstimate > VisibleError
            && Sources() is { Length: > 0 } sources)
        {
            report.Paragraph(sources);
        }
    }

    private string Sources()
    {
        var sources = new List<string>();
        bool standsOut = result.ErrorSources is [{ Share: > LeastShare }, ..];
        for (int k = 0; standsOut && k < Math.Min(result.ErrorSources.Count, SourcesShown); k++)
        {
            sources.Add($"{SiteName(result.ErrorSources[k].Site)} ({Prose.Percent(result.ErrorSources[k].Share)})");
        }

        return sources.Count == 0 ? "" : $"Largest shares of the error estimate: {Prose.List(sources)}.";
    }

    private void DescribeCovariance(Report report)
    {
        if (result.Covariance is { Count: > Report.RowsShown })
        {
            report.Paragraph("The covariance is too large to show here; --json gives it.", Tone.Faint);
        }
        else if (result.Covariance is { } rows)
        {
            var table = new TextTable(["covariance", .. Enumerable.Range(0, rows.Count).Select(Label)]);
            foreach ((int i, IReadOnlyList<double> row) in rows.Index())
            {
                table.Row([Label(i), .. row.Select(entry => Cell.Number(entry, "G4"))]);
            }

            report.Add(table);
        }
    }
}
