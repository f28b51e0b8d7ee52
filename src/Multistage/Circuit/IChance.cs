namespace Multistage.Circuit;

/// <summary>The protocol's random choices: drawn by the simulator, and listed one by one by the chain.</summary>
internal interface IChance
{
    /// <summary>One of this many, all equally likely.</summary>
    int Among(int count);

    /// <summary>
    /// The output that a task wants of a switch in this stage (from 0), which may be on the way to the hot spot.
    /// </summary>
    int Turn(int stage, bool onHotPath);
}
