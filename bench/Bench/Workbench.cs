using System.Diagnostics;
using System.Text.Json;

namespace Wick.Bench;

/// <summary>Runs and times Wick and its peers.</summary>
internal sealed class Workbench(string root, string data) : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("wick-bench-");

    public string Tool => InRoot("src/Cli/bin/Release/net10.0/wick");

    public static double Seconds(Action action)
    {
        long started = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>The least time of several runs, which is the one least disturbed by the rest of the machine.</summary>
    public static double Best(int runs, Action action) => Enumerable.Range(0, runs).Min(_ => Seconds(action));

    /// <summary>Runs a program to its end. <paramref name="watch"/> is called while it lives.</summary>
    public static string Run(
        string program, string[] arguments, Action<ProcessStartInfo>? prepare = null, Action<Process>? watch = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };
        prepare?.Invoke(start);
        using Process process = Process.Start(start)!;
        Task<string>? reading = watch is null ? null : process.StandardOutput.ReadToEndAsync();
        while (watch is not null && !process.WaitForExit(50))
        {
            watch(process);
        }

        string output = reading?.Result ?? process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new IOException($"{program} {string.Join(' ', arguments)} failed.");
    }

    /// <summary>Runs the command, and returns its output and the most memory that it held.</summary>
    public (string Output, double Bytes) PeakMemory(string[] arguments)
    {
        long peak = 0;
        string output = Run(Tool, arguments, watch: process =>
        {
            process.Refresh();
            peak = Math.Max(peak, PeakOf(process));
        });
        return (output, peak);
    }

    public string InRoot(string path) => Path.Combine(root, path);

    public string InScratch(string name) => Path.Combine(scratch.FullName, name);

    public string Data(string name) => Path.Combine(data, name);

    public string Write(string name, IEnumerable<string> lines)
    {
        string path = InScratch(name);
        File.WriteAllLines(path, lines);
        return path;
    }

    /// <summary>A Python peer's output under each setting of OpenBLAS that may be its best.</summary>
    public JsonElement[] Python(string script, params string[] arguments)
    {
        string?[] kernels = System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? [null, "SkylakeX"] : [null];
        return [.. kernels.SelectMany(kernel => new[] { 1, Environment.ProcessorCount }.Select(threads =>
            JsonElement.Parse(Run("/usr/bin/python3", [InRoot($"bench/peers/{script}"), .. arguments], start =>
            {
                start.Environment.Remove("OPENBLAS_L2_SIZE");
                start.Environment["OPENBLAS_CORETYPE"] = kernel;
                start.Environment["OPENBLAS_NUM_THREADS"] = $"{threads}";
            }))))];
    }

    public void Dispose() => scratch.Delete(recursive: true);

    private static long PeakOf(Process process)
    {
        try
        {
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }
}
