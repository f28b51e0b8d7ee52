using System.Runtime.InteropServices;
using Multistage.Cli;

using var interruption = new CancellationTokenSource();

// The first Ctrl-C lets the work stop and report; a second one ends the process.
using var handler = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
});

var terminal =
    new Terminal(Console.OpenStandardInput, Console.OpenStandardOutput(), Console.OpenStandardError(), !Console.IsErrorRedirected);
return (int)App.Run(args, terminal, interruption.Token);
