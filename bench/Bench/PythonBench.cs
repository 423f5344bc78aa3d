using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric;

namespace Wick.Bench;

/// <summary>The Python package, freshly installed, beside the library, SciPy and scikit-learn.</summary>
internal static class PythonBench
{
    /// <summary>The most by which a probability may differ from SciPy's.</summary>
    private const double BoxAgreement = 1e-3;

    public static IEnumerable<Row> Calls(Workbench bench)
    {
        string package = bench.InScratch("python");
        Workbench.Run(
            "/usr/bin/python3",
            ["-m", "pip", "install", "-qq", "--no-index", "--no-deps", "--target", package, bench.InRoot("python")]);
        string[] script = [bench.InRoot("bench/peers/from_python.py"), package];
        JsonElement Run(params string[] arguments) =>
            JsonElement.Parse(Workbench.Run("/usr/bin/python3", [.. script, .. arguments]));

        string satellite = bench.Data("satellite.csv");
        var (lengthscale, amplitude) = (Math.Exp(1.2), Math.Exp(1.7));
        JsonElement fit = Run("fit", satellite, $"{lengthscale}", $"{amplitude}");
        Matrix<double> table = ProcessBench.Read(satellite);
        int last = table.ColumnCount - 1;
        double logZ = 0, own = Workbench.Best(10, () => logZ = GaussianProcess
            .Classifier(table.RemoveColumn(last), table.Column(last), Kernel.SquaredExponential(lengthscale, amplitude))
            .Fit().Result.LogZ);
        yield return new Row(
            "GP fit from Python, N = 2134, corrected", Row.Time(Number(fit, "seconds")),
            $"the library, {Row.Time(own)}", Number(fit, "seconds") / own, 1.1, AtLeast: false,
            Math.Abs(Number(fit, "logZ") - logZ) < 1e-6);

        JsonElement boxes = Run("boxes");
        var (seconds, peer) = (Number(boxes, "seconds"), Number(boxes, "peerSeconds"));
        yield return new Row(
            "10,000 five-dimensional boxes from Python",
            $"{Row.Time(seconds)}, within {Number(boxes, "difference"):0.0e0}", $"SciPy, {Row.Time(peer)}",
            peer / seconds, 50, AtLeast: true, Number(boxes, "difference") < BoxAgreement);

        yield return HeldOut("Ionosphere", Run("classes", bench.InRoot("examples/ionosphere.csv")));
        yield return HeldOut("USPS", Run("classes", bench.Data("usps_3v5_rawpixels.csv")));
        yield return HeldOut("iris", Run("classes", bench.Data("tables/iris_train.csv")));
        yield return HeldOut("mcycle", Run("numbers", bench.Data("tables/mcycle_train.csv")));
    }

    private static Row HeldOut(string name, JsonElement found)
    {
        var (ours, theirs) = (found.GetProperty("wick"), found.GetProperty("peer"));
        static string Show(JsonElement run) => $"{Number(run, "loss"):0.000}, {Row.Time(Number(run, "seconds"))}";
        return new Row(
            $"Held-out log loss from Python, {name}, learned", Show(ours), $"scikit-learn, {Show(theirs)}",
            Number(ours, "loss") / Number(theirs, "loss"), 1.01, AtLeast: false);
    }

    private static double Number(JsonElement found, string key) => found.GetProperty(key).GetDouble();
}
