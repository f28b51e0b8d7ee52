namespace Multistage.Sharding;

/// <summary>
/// Spreads one run over several processes. Each shard does its own units of the work and stops. The merge poses the
/// same question again, is handed all the units, and does the remaining arithmetic exactly as an unsharded run would.
/// </summary>
internal interface IShards
{
    /// <summary>How many processes there are.</summary>
    int Count { get; }

    /// <summary>In a shard, does and records its units; in the merge, gives the work those of all shards.</summary>
    /// <returns>Whether this process goes on to the result.</returns>
    bool Exchange(DividedWork work, SolveOptions options);
}

/// <summary>A computation whose bulk is independent units of work.</summary>
internal interface IDivisible<out T>
    where T : Result
{
    DividedWork Divide(int shards);

    /// <summary>
    /// The result. It does the units itself, unless <see cref="DividedWork.Accept"/> has supplied them.
    /// </summary>
    T Solve();
}

internal static class Divisible
{
    /// <summary>Null in a shard, whose units are then recorded.</summary>
    public static T? SolveWith<T>(this IDivisible<T> computation, IShards? shards, SolveOptions options)
        where T : Result
    {
        bool goesOn = shards is null || shards.Exchange(computation.Divide(shards.Count), options);
        return goesOn ? computation.Solve() : null;
    }
}
