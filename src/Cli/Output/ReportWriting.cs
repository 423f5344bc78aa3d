using Wick.Cli.Shell;

namespace Wick.Cli.Output;

/// <summary>Puts reports on a terminal.</summary>
internal static class ReportWriting
{
    public static void Write(this Terminal terminal, Report report) => terminal.Write(report.Render(terminal.HasColor));
}
