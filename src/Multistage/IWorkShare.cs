namespace Multistage;

/// <summary>
/// Spreads a run's independent units of work over several processes. A shard computes and records its own units; a merge runs the same
/// question again and is handed all the records, so it does the remaining arithmetic exactly as an unsharded run would.
/// </summary>
internal interface IWorkShare
{
    /// <summary>How many processes share the work.</summary>
    int Shards { get; }

    /// <summary>True in a merge once it has been handed the records. Whatever it divides after that, it computes itself.</summary>
    bool IsOver { get; }

    /// <summary>The units' results, null for those of other shards. Calls must come in the same order on every shard.</summary>
    Expr[]?[] Divide(int count, Func<int, Expr[]> unit, SolveOptions options);

    /// <summary>Called when the shared work is over and all its results are needed. It ends a shard's run by throwing.</summary>
    void Gather();
}
