namespace Multistage.Circuit;

/// <summary>One input of a <see cref="Protocol"/>.</summary>
/// <param name="Queue">Its tasks; 1 if the system is saturated.</param>
/// <param name="Followers">How many tasks are behind its first one in the line of the last link claimed.</param>
/// <param name="Pins">The links claimed, stage by stage, each as the leading digits of the destination.</param>
internal sealed record InputState(int Queue, int Followers, int[] Pins);
