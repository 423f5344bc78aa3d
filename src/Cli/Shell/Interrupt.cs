using System.Runtime.InteropServices;

namespace Wick.Cli.Shell;

/// <summary>Turns Ctrl-C into cancellation, and ends the process if the work does not stop at once.</summary>
internal sealed class Interrupt : IDisposable
{
    private const int GraceMilliseconds = 500;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration registration;

    public Interrupt() => registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        registration.Dispose();
        source.Dispose();
    }

    private void OnSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        source.Cancel();

        // One large matrix product, or a read from a pipe, does not look at the token.
        _ = Task.Delay(GraceMilliseconds).ContinueWith(
            _ => Environment.Exit((int)ExitStatus.Interrupted), TaskScheduler.Default);
    }
}
