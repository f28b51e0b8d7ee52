namespace Multistage.Circuit;

/// <summary>The protocol's random choices: drawn by the simulator, and listed one by one by the chain.</summary>
internal interface IChance
{
    /// <summary>One of this many, all equally likely.</summary>
    int Among(int count);

    /// <summary>Gives the first task of an input a new destination.</summary>
    void Aim(int input);

    /// <summary>The direction that the first task of an input wants at a node.</summary>
    int Direction(int input, Junction at);
}
