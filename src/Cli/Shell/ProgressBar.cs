using System.Diagnostics;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Shell;

/// <summary>One line of progress on the error stream, gone when disposed. Any thread may report to it.</summary>
internal sealed class ProgressBar(Terminal terminal) : IProgress<InferenceProgress>, IDisposable
{
    private const int Width = 24;
    private const int QuietMilliseconds = 400;
    private const int RedrawMilliseconds = 80;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private long nextDraw = QuietMilliseconds;

    public void Report(InferenceProgress value) => Report(value.Stage, value.Step, value.Fraction, value.SecondsLeft);

    /// <summary>Says that <paramref name="step"/> steps, which are this fraction of the stage, are done.</summary>
    public void Report(string stage, int step, double fraction, double? secondsLeft = null)
    {
        long due = Volatile.Read(ref nextDraw);
        long now = terminal.ShowsProgress ? clock.ElapsedMilliseconds : 0;
        if (now < due || Interlocked.CompareExchange(ref nextDraw, now + RedrawMilliseconds, due) != due)
        {
            return;
        }

        int filled = (int)(Width * Math.Clamp(fraction, 0, 1));
        string bar = new string('█', filled).PadRight(Width, '░');
        string left = secondsLeft is { } seconds ? $", about {Math.Ceiling(seconds):0} s left" : "";
        terminal.ShowStatus($"{bar} {SafeText.Shortened(stage, 36)} {step} ({now / 1000} s{left})");
    }

    public void Dispose() => terminal.ClearStatus();
}
