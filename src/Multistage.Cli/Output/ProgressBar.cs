using Spectre.Console;

namespace Multistage.Cli;

/// <summary>A bar on standard error. It appears only on a terminal, only once the work has taken a while, and leaves no trace.</summary>
internal sealed class ProgressBar : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.7), Refresh = TimeSpan.FromSeconds(0.1);

    private readonly double[] shares;
    private readonly ManualResetEventSlim finished = new();
    private readonly Thread? painter;

    public ProgressBar(Terminal terminal, string title, int parts)
    {
        shares = new double[parts];
        if (terminal.Watched)
        {
            painter = new Thread(() =>
            {
                if (!finished.Wait(Patience))
                {
                    Paint(title);
                }
            });
            painter.Start();
        }
    }

    /// <summary>Where one part of the work reports; null if nobody watches.</summary>
    public IProgress<double>? Of(int part) => painter is null ? null : new Share(shares, part);

    public void Dispose()
    {
        finished.Set();
        painter?.Join();
        finished.Dispose();
    }

    private void Paint(string title) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress().AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(title, maxValue: 1);
                do
                {
                    task.Value = shares.Average();
                }
                while (!finished.Wait(Refresh));
            });

    private sealed class Share(double[] shares, int part) : IProgress<double>
    {
        public void Report(double value) => shares[part] = value;
    }
}
