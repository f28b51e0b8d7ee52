using System.Runtime.ExceptionServices;

namespace Multistage.Algebra;

/// <summary>
/// The one place where work is spread over threads. Each thread has a number of threads that it may keep busy, itself
/// included: one for each core, unless <see cref="Within{T}"/> says otherwise. A loop deals that number out among its
/// workers.
/// </summary>
internal static class Parallelism
{
    [ThreadStatic]
    private static int? allowed;

    /// <summary>How many threads the work on this one may use.</summary>
    public static int Threads => allowed ?? Environment.ProcessorCount;

    /// <summary>
    /// Runs <paramref name="work"/> on at most this many threads, and no more than an enclosing scope allows.
    /// </summary>
    public static T Within<T>(int threads, Func<T> work)
    {
        int? outer = allowed;
        allowed = Math.Clamp(threads, 1, outer ?? int.MaxValue);
        try
        {
            return work();
        }
        finally
        {
            allowed = outer;
        }
    }

    /// <summary>Runs <paramref name="body"/> for 0 to count - 1 on the allowed threads.</summary>
    public static void For(int count, Action<int> body) => For(count, Threads, body, CancellationToken.None);

    /// <summary>The same on at most <paramref name="threads"/> of them. The first error is thrown unwrapped.</summary>
    public static void For(int count, int threads, Action<int> body, CancellationToken cancellation)
    {
        threads = Math.Min(threads, allowed ?? int.MaxValue);
        int workers = Math.Min(threads, count);
        if (workers <= 1)
        {
            for (int i = 0; i < count; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                body(i);
            }

            return;
        }

        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = workers, CancellationToken = cancellation };
            Parallel.For(0, count, options, i => Work(threads / workers, body, i));
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    private static void Work(int threads, Action<int> body, int index)
    {
        int? outer = allowed;
        allowed = threads;
        try
        {
            body(index);
        }
        finally
        {
            allowed = outer;
        }
    }
}
