using Wick.Numeric;

namespace Wick.Cli.Shell;

/// <summary>Turns exceptions into messages and exit statuses.</summary>
internal static class Failures
{
    /// <summary>What to tell the user of a failure, which is never a stack trace unless WICK_TRACE is 1.</summary>
    public static (ExitStatus Status, string Message) Describe(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } first } => Describe(first),
        OperationCanceledException => (ExitStatus.Interrupted, "Interrupted."),
        WickException or IOException or UnauthorizedAccessException => (ExitStatus.BadInput, failure.Message),
        OutOfMemoryException => (ExitStatus.BadInput, "The problem does not fit in this machine's memory."),
        _ when Environment.GetEnvironmentVariable("WICK_TRACE") == "1" =>
            (ExitStatus.InternalError, failure.ToString()),
        _ => (ExitStatus.InternalError,
            $"This is a fault in Wick ({failure.GetType().Name}: {failure.Message}). "
                + "Set WICK_TRACE=1 for details to report."),
    };
}
