using System.Runtime.InteropServices;

namespace Multistage.Cli;

/// <summary>
/// The first Ctrl-C lets the work stop and report. A second one, or another signal, cleans up and ends the process.
/// </summary>
internal sealed class Signals : IDisposable
{
    // A shell reports death by signal n as this plus n.
    private const int SignalStatus = 128;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private static readonly (PosixSignal Signal, int Number)[] Handled =
    [
        (PosixSignal.SIGHUP, 1),
        (PosixSignal.SIGINT, 2),
        (PosixSignal.SIGQUIT, 3),
        (PosixSignal.SIGTERM, 15),
    ];

    private readonly CancellationTokenSource interruption = new();
    private readonly PosixSignalRegistration[] registrations;

    public Signals() =>
        registrations = Array.ConvertAll(Handled, handled =>
            PosixSignalRegistration.Create(handled.Signal, context => Receive(context, handled.Number))
        );

    public CancellationToken Interruption => interruption.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        interruption.Dispose();
    }

    private void Receive(PosixSignalContext context, int number)
    {
        if (context.Signal == PosixSignal.SIGINT && !interruption.IsCancellationRequested)
        {
            context.Cancel = true;
            interruption.Cancel();
            return;
        }

        // The signal takes its usual course on return, but that does not end the first process of a container.
        Task.Delay(Grace).ContinueWith(_ => Environment.Exit(SignalStatus + number), TaskScheduler.Default);
        Cleanup.BeforeEnding();
    }
}
