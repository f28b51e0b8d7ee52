namespace Multistage.Cli;

/// <summary>What one shard has done: whole runs, or units of one run.</summary>
/// <param name="Question">The command.</param>
/// <param name="Place">Which of its shards this is.</param>
/// <param name="Texts">The files that it read, by path, so that the merge needs none of them.</param>
/// <param name="Runs">Its runs, in the order of the sweep.</param>
/// <param name="Divisions">One if a single run was dealt out by units; else none.</param>
internal sealed record Shard(
    Question Question,
    ShardPlace Place,
    SortedDictionary<string, string> Texts,
    Run[] Runs,
    Division[] Divisions
);

/// <summary>
/// A run divided into <paramref name="Total"/> units, and the records of one shard's units: null for one that failed.
/// </summary>
internal sealed record Division(int Total, Expr[]?[] Units);
