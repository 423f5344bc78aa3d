using Wick.Cli;
using Wick.Cli.Shell;

using var interrupt = new Interrupt();
return (int)Application.Run(args, Terminal.OfProcess(interrupt.Token));
