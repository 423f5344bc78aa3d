using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric;

namespace Wick.Bench;

/// <summary>Gaussian-process classification beside the NumPy baseline, and as it grows.</summary>
internal static class ProcessBench
{
    public static IEnumerable<Row> Fits(Workbench bench)
    {
        string satellite = bench.Data("satellite.csv");
        string lengthscale = $"{Math.Exp(1.2)}", amplitude = $"{Math.Exp(1.7)}";
        JsonElement peer = Fastest(bench.Python("numpy_ep.py", satellite, lengthscale, amplitude));
        JsonElement[] runs = [.. Enumerable.Range(0, 5).Select(_ =>
            JsonElement.Parse(Workbench.Run(
                bench.Tool, ["gp", satellite, "--lengthscale", lengthscale, "--amplitude", amplitude, "--json"])))];
        double Least(string part) => runs.Min(run => run.GetProperty("seconds").GetProperty(part).GetDouble());
        double fit = Least("fit");
        var (sweeps, logZ) = (runs[0].GetProperty("sweeps").GetInt32(), runs[0].GetProperty("logZEP").GetDouble());
        yield return Compare("GP fit, N = 2134, cold command", fit, sweeps, logZ, peer) with { Target = 3.2 };
        yield return new Row("Σ and the corrections, N = 2134", Row.Time(Least("correction")), "the fit",
            Least("correction") / fit, 0.25, AtLeast: false);
        yield return new Row("The error estimate, N = 2134", Row.Time(Least("errorEstimate")), "the fit",
            Least("errorEstimate") / fit, 0.6, AtLeast: false);

        yield return Warm(bench, Read(bench.InRoot("examples/ionosphere.csv")), Math.Exp(2.1), Math.Exp(2.3));
        Matrix<double> digits = Read(bench.Data("usps_3v5_rawpixels.csv"));
        for (int j = 0; j < digits.ColumnCount - 1; j++)
        {
            Vector<double> centred = digits.Column(j) - digits.Column(j).Average();
            digits.SetColumn(j, centred.Normalize(2) * Math.Sqrt(digits.RowCount));
        }

        yield return Warm(bench, digits, Math.Exp(3.5), Math.Exp(4.3));
    }

    public static IEnumerable<Row> Scaling(Workbench bench)
    {
        (double Seconds, double Bytes) Measure(int size, string kernel, string part)
        {
            var table = Matrix<double>.Build.Random(size, 9, new MathNet.Numerics.Distributions.Normal(new Random(1)));
            table.SetColumn(
                8,
                [.. table.EnumerateRows().Select(s => Math.Sin(2 * s[0]) + s[1] * s[2] + s[3] > s[8] / 2 ? 1.0 : -1)]);
            (string output, double peak) = bench.PeakMemory(
                ["gp", Save(bench, table), "--kernel", kernel, "--lengthscale", "3", "--amplitude", "3", "--json"]);
            return (JsonElement.Parse(output).GetProperty("seconds").EnumerateObject()
                .Where(time => part == "all" || time.Name == part).Sum(time => time.Value.GetDouble()), peak);
        }

        var (small, large) = (Measure(1000, "se", "all"), Measure(10_000, "se", "all"));
        yield return new Row("Peak memory, N = 10,000, corrected", $"{large.Bytes / 1e9:0.00} GB", "N² doubles",
            large.Bytes / 8e8, 4, AtLeast: false);
        yield return new Row(
            "Time, N = 10,000, corrected", Row.Time(large.Seconds), $"N = 1000, {Row.Time(small.Seconds)}",
            large.Seconds / small.Seconds, 1000, AtLeast: false);
        double linear = Measure(10_000, "linear", "fit").Seconds;
        yield return new Row("Fit with a linear kernel (rank 8), N = 10,000", Row.Time(linear), "the row above",
            linear / large.Seconds, 0.1, AtLeast: false);
    }

    private static Row Warm(Workbench bench, Matrix<double> table, double lengthscale, double amplitude)
    {
        int last = table.ColumnCount - 1;
        var model = GaussianProcess.Classifier(
            table.RemoveColumn(last), table.Column(last), Kernel.SquaredExponential(lengthscale, amplitude));
        InferenceResult best =
            Enumerable.Range(0, 48).Select(_ => model.Fit().Result).MinBy(result => result.Seconds.Fit)!;
        JsonElement peer = Fastest(bench.Python("numpy_warm.py", Save(bench, table), $"{lengthscale}", $"{amplitude}"));
        return Compare($"GP fit, N = {table.RowCount}, warm", best.Seconds.Fit, best.Sweeps, best.LogZEP, peer);
    }

    private static Row Compare(string work, double seconds, int sweeps, double logZ, JsonElement peer) => new(
        work,
        $"{Row.Time(seconds)}, {sweeps} sweeps",
        $"NumPy, {Row.Time(SecondsOf(peer))}, {peer.GetProperty("sweeps")} sweeps",
        SecondsOf(peer) / seconds,
        2,
        AtLeast: true,
        Valid: Math.Abs(logZ - peer.GetProperty("logZEP").GetDouble()) < 1e-6);

    private static double SecondsOf(JsonElement run) => run.GetProperty("seconds").GetDouble();

    private static JsonElement Fastest(JsonElement[] runs) => runs.MinBy(SecondsOf);

    public static Matrix<double> Read(string path) => Matrix<double>.Build.DenseOfRows(
        File.ReadLines(path).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))));

    private static string Save(Workbench bench, Matrix<double> table) => bench.Write(
        "table.csv",
        [string.Join(',', table.Row(0).Select((_, j) => $"v{j}")),
            .. table.EnumerateRows().Select(row => string.Join(',', row.AsEnumerable()))]);
}
