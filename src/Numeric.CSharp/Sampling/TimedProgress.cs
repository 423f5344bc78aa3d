using System.Diagnostics;

namespace Wick.Numeric.Sampling;

/// <summary>Adds the time left to the reports of a stage whose fraction grows evenly.</summary>
/// <param name="progress">Receives the reports.</param>
/// <param name="done">The fraction at the start.</param>
/// <param name="further">The work that is forecast to follow, as a multiple of the stage's.</param>
/// <param name="mostSeconds">When the work will be stopped in any case.</param>
internal sealed class TimedProgress(
    IProgress<InferenceProgress> progress, double done, double further, double mostSeconds)
    : IProgress<InferenceProgress>
{
    private readonly long started = Stopwatch.GetTimestamp();

    public static TimedProgress? Of(
        IProgress<InferenceProgress>? progress, double done = 0, double further = 0,
        double mostSeconds = double.PositiveInfinity) =>
        progress is null ? null : new(progress, done, further, mostSeconds);

    public void Report(InferenceProgress value)
    {
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        double left = seconds * (1 + further - value.Fraction) / (value.Fraction - done);
        progress.Report(value with
        {
            Fraction = value.Fraction / (1 + further),
            SecondsLeft = value.Fraction > done ? Math.Max(0, Math.Min(left, mostSeconds - seconds)) : null,
        });
    }
}
