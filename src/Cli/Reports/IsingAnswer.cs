using System.Text.Json;
using Wick.Cli.Plots;
using Wick.Data.Spins;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Reports;

/// <summary>log Z and the magnetizations of an Ising model.</summary>
internal sealed class IsingAnswer(IsingResult result, InferenceOptions options, IsingOptions method, SpinModel model)
    : Answer(result, options)
{
    private const int EdgesShown = 5;

    private readonly IsingResult ising = result;
    private readonly bool hasAccuracy = options.Accuracy is not null;

    public SpinModel Model => model;

    protected override string Title =>
        $"Ising model of {Prose.Count(model.Labels.Count, "spin")}, structure {Structure}";

    protected override string Advice => (ising.Structure, hasAccuracy) switch
    {
        (_, true) => $"Try --effort {4L * method.Effort}, or --exact if the graph is narrow enough.",
        (IsingStructure.Auto, _) => "Try --accuracy 0.05, or --exact if the graph is narrow enough.",
        _ => "Try without --structure: auto looks for other modes, and is exact where that is cheap.",
    };

    protected override string AdviceWithoutFixedPoint =>
        ising.Method == EstimateMethod.Sampling && ising.Verdict != Verdict.Reliable
            ? Advice
            : base.AdviceWithoutFixedPoint;

    private string Structure => IsingJson.NameOf(ising.Structure);

    public override void WriteMembers(Utf8JsonWriter json)
    {
        base.WriteMembers(json);
        IsingJson.Write(json, ising, method, model);
    }

    protected override CsvOutput Tabulate() => base.Tabulate().Numbers("exactMean", ising.Exact?.Mean);

    public override Plot[] Draw(CancellationToken token)
    {
        int[] shown = CheckPlots.Thinned(ising.Mean.Count);
        double[] spins = Array.ConvertAll(shown, spin => (double)spin);
        double size = MomentPlots.MarkerSize(spins.Length);
        IReadOnlyList<double> reference = ising.Exact?.Mean ?? ising.Mean;
        IEnumerable<double> Shown(IReadOnlyList<double> mean) => shown.Select(spin => mean[spin]);
        IEnumerable<double> Distance(IReadOnlyList<double> mean) => shown.Select(spin => mean[spin] - reference[spin]);

        Plot means = new Plot("Magnetizations", "spin", "mean").WholeX()
            .Points("plain EP", spins, Shown(ising.MeanEP), Ink.Orange, size)
            .Points("best estimate", spins, Shown(ising.Mean), Ink.Blue, size);
        string title = ising.Exact is null ? "Distance from the best estimate" : "Error";
        Plot errors = new Plot(title, "spin", "difference in the mean").WholeX()
            .Line(null, [0, spins[^1]], [0, 0], Ink.Grey, dashed: true)
            .Points("plain EP", spins, Distance(ising.MeanEP), Ink.Orange, size);
        if (ising.Exact is not null)
        {
            means.Points("exact", spins, Shown(reference), Ink.Black, size + 2, hollow: true);
            errors.Points("best estimate", spins, Distance(ising.Mean), Ink.Blue, size);
        }

        return [means, errors];
    }

    protected override string Label(int site) => SafeText.Shortened(model.Labels[site], LongestLabel);

    protected override string SiteName(int site) => $"spin {Label(site)}";

    protected override void ExtendEvidence(TextTable evidence)
    {
        if (ising.Exact is { } exact)
        {
            string error = double.IsFinite(exact.LogZ)
                ? $"the true error is {EvidenceTable.Error(Math.Abs(ising.LogZ - exact.LogZ))}"
                : "";
            evidence.Row("exact log Z", EvidenceTable.Log(exact.LogZ), EvidenceTable.Remark(error));
        }

        if (method.Epsilon)
        {
            Cell epsilon = EvidenceTable.Log(ising.Epsilon ?? double.NaN, signed: true);
            evidence.Row("ε-expansion", epsilon, EvidenceTable.Remark("log R of factorized EP"));
        }

        if (ising.LargestEigenvalue is { } eigenvalue)
        {
            string meaning = eigenvalue < 2
                ? "below 2: the factorized series converges"
                : "2 or more: the factorized series may diverge";
            evidence.Row(
                "largest eigenvalue", Cell.Number(eigenvalue, "0.00"),
                EvidenceTable.Remark($"of q's correlations; {meaning}"));
        }
    }

    protected override void DescribeDetails(Report report)
    {
        static Cell Mean(double value) => Cell.Number(Math.Round(value, 6), "0.000000");
        IReadOnlyList<double>? exact = ising.Exact?.Mean;
        var spins =
            new TextTable(["spin", "magnetization", "plain EP", .. exact is null ? Array.Empty<string>() : ["exact"]]);
        report.AddRows(spins, ising.Mean.Count, i =>
            [Label(i), Mean(ising.Mean[i]), Mean(ising.MeanEP[i]), exact is null ? "" : Mean(exact[i])]);
        if (ising.Edges.Count > 0)
        {
            var edges = new TextTable(
                ising.Edges.Count > EdgesShown ? $"strongest of {ising.Edges.Count} edges" : "edge", "correlation");
            foreach (EdgeCorrelation edge
                in ising.Edges.OrderByDescending(edge => Math.Abs(edge.Correlation)).Take(EdgesShown))
            {
                edges.Row($"{Label(edge.First)} – {Label(edge.Second)}", Mean(edge.Correlation));
            }

            report.Add(edges);
        }
    }
}
