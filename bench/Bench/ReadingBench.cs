using System.Text.Json;
using Wick.Data;
using Wick.Data.Tables;

namespace Wick.Bench;

/// <summary>The cost of reading large text files.</summary>
internal static class ReadingBench
{
    private const int Variables = 2000;
    private const int Rows = 1_000_000;
    private const double Megabyte = 1e6;

    public static IEnumerable<Row> Files(Workbench bench)
    {
        yield return Covariance(bench);
        yield return LongTable(bench);
    }

    // Plain EP needs less memory than the reading does, so the peak is that of the reading.
    private static Row Covariance(Workbench bench)
    {
        string Line(int i) => string.Join(
            ',', Enumerable.Range(0, Variables).Select(j => $"{1 / (1.0 + Math.Abs(i - j)):0.000000000000000000e+00}"));
        string path = bench.Write("covariance.csv", Enumerable.Range(0, Variables).Select(Line));
        string[] call = ["box", "--covariance", path, "--upper", "5", "--orders", "none", "--no-error-estimate"];
        double peak = bench.PeakMemory(call).Bytes;
        return new Row(
            $"Peak memory, reading a {Variables} × {Variables} covariance",
            $"{peak / Megabyte:0} MB",
            $"the file, {new FileInfo(path).Length / Megabyte:0} MB",
            peak / new FileInfo(path).Length,
            3,
            AtLeast: false);
    }

    private static Row LongTable(Workbench bench)
    {
        var random = new Random(0);
        string path = bench.Write("series.csv", Enumerable.Range(0, Rows)
            .Select(i => $"{i + random.NextDouble():R},{random.NextDouble() - 0.5:R}").Prepend("t,y"));
        double sum = 0;
        double own = Workbench.Best(
            5, () => sum = Table.Read(path).Columns.Sum(column => column.Numbers(Console.Error.WriteLine).Sum()));
        var peer =
            JsonElement.Parse(Workbench.Run("/usr/bin/python3", [bench.InRoot("bench/peers/pandas_read.py"), path]));
        double other = peer.GetProperty("seconds").GetDouble();
        bool agrees = Math.Abs(sum / peer.GetProperty("sum").GetDouble() - 1) < 1e-12;
        return new Row(
            "Reading a million rows of two columns", Row.Time(own), $"pandas, {Row.Time(other)}", own / other, 2,
            AtLeast: false, agrees);
    }
}
