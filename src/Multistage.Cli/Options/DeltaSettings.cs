namespace Multistage.Cli;

/// <summary>The size of a delta network with queues.</summary>
internal static class DeltaSettings
{
    public static readonly Setting Radix = Setting.Numbers("radix", "The inputs and outputs of a switch, from 2.", "2");

    public static readonly Setting Stages = Setting.Numbers("stages", "The number of stages, from 1.", "1");
}
