using System.Text;
using System.Text.Json;
using Wick.Data.Json;
using Wick.Data.Text;

namespace Wick.Cli.Shell;

/// <summary>
/// A command's whole view of the outside: results go to the output, everything else to the error stream.
/// </summary>
/// <remarks>
/// It writes UTF-8 bytes, as <see cref="Console.Out"/> sets up the terminal on first use, which costs more than
/// solving a small problem.
/// </remarks>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error, CancellationToken token)
{
    // Below this, a collection costs more time than the memory is worth.
    private const long LargeInputBytes = 50_000_000;

    private readonly Lock errorGate = new();
    private bool statusIsShown;

    /// <summary>Whether results share the screen with the progress bar.</summary>
    public bool OutputIsOnScreen { get; init; }

    /// <summary>Whether reports may use colour.</summary>
    public bool HasColor { get; init; }

    /// <summary>Whether a person is watching the error stream, so that progress is worth drawing.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>Cancelled by Ctrl-C.</summary>
    public CancellationToken Token => token;

    public static Terminal OfProcess(CancellationToken token)
    {
        bool isCapable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        return new Terminal(Console.OpenStandardInput, Console.OpenStandardOutput(), Console.OpenStandardError(), token)
        {
            OutputIsOnScreen = !Console.IsOutputRedirected,
            HasColor = isCapable && !Console.IsOutputRedirected
                && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            ShowsProgress = isCapable && !Console.IsErrorRedirected,
        };
    }

    /// <summary>Reads a file, or standard input for the path "-".</summary>
    public InputFile Read(string path) =>
        path == "-" ? InputFile.Read("standard input", openInput(), Warn) : InputFile.Read(path, Warn);

    /// <summary>
    /// Gives back the memory of a large input that has been parsed, before the solver asks for its own.
    /// </summary>
    public static void ReleaseInput()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > LargeInputBytes)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    public void Write(ReadOnlySpan<byte> utf8)
    {
        if (OutputIsOnScreen)
        {
            ClearStatus();
        }

        output.Write(utf8);
    }

    /// <summary>Writes the text as it is; pass users' text through <see cref="SafeText"/> first.</summary>
    public void Write(string text) => Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Writes one JSON object on one line.</summary>
    public void WriteJson(Action<Utf8JsonWriter> writeMembers) => Write(JsonOutput.Line(writeMembers));

    public void Warn(string message) => WriteMessage("warning", message);

    public void Fail(string message) => WriteMessage("error", message);

    /// <summary>Starts a progress bar. It appears only on a terminal, and only if the work takes a while.</summary>
    public ProgressBar StartProgress() => new(this);

    /// <summary>Replaces the line that the cursor is on, until something else is written.</summary>
    public void ShowStatus(string line)
    {
        lock (errorGate)
        {
            error.Write(Encoding.UTF8.GetBytes($"\r{line}\e[K"));
            statusIsShown = true;
        }
    }

    public void ClearStatus()
    {
        lock (errorGate)
        {
            if (statusIsShown)
            {
                error.Write("\r\e[K"u8);
                statusIsShown = false;
            }
        }
    }

    private void WriteMessage(string kind, string message)
    {
        lock (errorGate)
        {
            ClearStatus();
            error.Write(Encoding.UTF8.GetBytes($"{kind}: {SafeText.Lines(FlagWording.Of(message))}\n"));
        }
    }
}
