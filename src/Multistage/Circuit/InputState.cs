namespace Multistage.Circuit;

/// <summary>What the first task of an input is doing.</summary>
internal enum Activity
{
    /// <summary>There is none, or it has yet to start.</summary>
    None,

    /// <summary>It holds a whole path.</summary>
    Transmitting,

    /// <summary>It is in the line of a direction.</summary>
    Waiting,

    /// <summary>It was blocked, holds nothing, and will try again.</summary>
    Resting,

    /// <summary>It has met a direction with no working link, and leaves before any time passes.</summary>
    Stranded,
}

/// <summary>One input of a <see cref="Protocol"/>.</summary>
/// <param name="Queue">Its tasks; 1 if the system is saturated.</param>
/// <param name="Activity">Of the first of them.</param>
/// <param name="Path">The links that this task holds.</param>
internal sealed record InputState(int Queue, Activity Activity, int[] Path)
{
    /// <summary>For a waiting task, its direction or fork.</summary>
    public int Line { get; init; }

    /// <summary>For a waiting or stranded task, how many are ahead of it.</summary>
    public int Ahead { get; init; }

    /// <summary>A bit for each sink that the task may want, given the turns that it has asked for.</summary>
    public ulong Aim { get; init; }

    public bool IsUnstarted => Queue > 0 && Activity == Activity.None;
}
