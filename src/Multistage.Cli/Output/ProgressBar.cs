using Spectre.Console;
using Spectre.Console.Rendering;

namespace Multistage.Cli;

/// <summary>
/// A bar on standard error. It appears only on a terminal, only once the work has taken a while, and leaves no trace.
/// </summary>
internal sealed class ProgressBar : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.1);

    private readonly double[] fractionsDone;
    private readonly ManualResetEventSlim finished = new();
    private readonly Cleanup? erasure;

    public ProgressBar(Terminal terminal, string title, int parts)
    {
        fractionsDone = new double[parts];
        if (terminal.Watched)
        {
            var painter = new Thread(() => PaintIfSlow(title)) { IsBackground = true };
            painter.Start();
            erasure = new Cleanup(() =>
            {
                finished.Set();
                painter.Join();
            });
        }
    }

    /// <summary>Where one part of the work reports; null if nobody watches.</summary>
    public IProgress<double>? Of(int part) => erasure is null ? null : new PartProgress(fractionsDone, part);

    public void Dispose()
    {
        erasure?.Dispose();
        finished.Dispose();
    }

    private void PaintIfSlow(string title)
    {
        if (finished.Wait(Patience))
        {
            return;
        }

        try
        {
            Paint(title);
        }
        catch (IOException)
        {
            // The terminal was closed, and the work goes on without it.
        }
    }

    private void Paint(string title)
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        };

        // Refreshing from this thread, not from one of Spectre's, lets a failed write be caught.
        new CursorKeeper(AnsiConsole.Create(settings))
            .Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(context =>
            {
                ProgressTask task = context.AddTask(title, maxValue: 1);
                do
                {
                    task.Value = fractionsDone.Average();
                    context.Refresh();
                } while (!finished.Wait(Refresh));
            });
    }

    private sealed class PartProgress(double[] fractionsDone, int part) : IProgress<double>
    {
        public void Report(double value) => fractionsDone[part] = value;
    }

    /// <summary>
    /// A console that never hides its cursor, since a process that is killed or suspended could not show it again.
    /// </summary>
    private sealed class CursorKeeper(IAnsiConsole console) : IAnsiConsole, IAnsiConsoleCursor
    {
        public Profile Profile => console.Profile;

        public IAnsiConsoleCursor Cursor => this;

        public IAnsiConsoleInput Input => console.Input;

        public IExclusivityMode ExclusivityMode => console.ExclusivityMode;

        public RenderPipeline Pipeline => console.Pipeline;

        public void Clear(bool home) => console.Clear(home);

        public void Write(IRenderable renderable) => console.Write(renderable);

        public void WriteAnsi(Action<AnsiWriter> action) => console.WriteAnsi(action);

        public void Show(bool show) => console.Cursor.Show(true);

        public void SetPosition(int column, int line) => console.Cursor.SetPosition(column, line);

        public void Move(CursorDirection direction, int steps) => console.Cursor.Move(direction, steps);
    }
}
