namespace Multistage.Cli;

/// <summary>
/// What must be undone at the end of a scope, even if a signal ends the process, which runs no <c>finally</c>.
/// </summary>
internal sealed class Cleanup : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly HashSet<Cleanup> Pending = [];
    private static bool ending;

    private readonly Action undo;

    public Cleanup(Action undo)
    {
        this.undo = undo;
        UnlessEnding(() => Pending.Add(this));
    }

    /// <summary>Undoes all that is pending, for a process that is about to end.</summary>
    public static void BeforeEnding()
    {
        lock (Gate)
        {
            ending = true;
            foreach (Cleanup cleanup in Pending)
            {
                try
                {
                    cleanup.undo();
                }
                catch (Exception error) when (error is IOException or UnauthorizedAccessException)
                {
                    // The rest can still be undone.
                }
            }

            Pending.Clear();
        }
    }

    /// <summary>
    /// Takes a step before <see cref="BeforeEnding"/> or never: after it, the thread waits for the process to end.
    /// </summary>
    public static T UnlessEnding<T>(Func<T> step)
    {
        while (true)
        {
            lock (Gate)
            {
                if (!ending)
                {
                    return step();
                }
            }

            Thread.Sleep(Timeout.Infinite);
        }
    }

    public void Dispose() =>
        UnlessEnding(() =>
        {
            bool pending = Pending.Remove(this);
            if (pending)
            {
                undo();
            }

            return pending;
        });
}
