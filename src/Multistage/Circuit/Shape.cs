using System.Numerics;

namespace Multistage.Circuit;

/// <summary>A network's sizes: its stages, and the inputs and outputs of one switch.</summary>
internal readonly record struct Shape(int Stages, long FanIn, long FanOut)
{
    public long Inputs => Raise(FanIn, Stages);

    public long Outputs => Raise(FanOut, Stages);

    /// <summary>The inputs of a subnetwork of this many stages.</summary>
    public long Block(int stages) => Raise(FanIn, stages);

    /// <summary>Its outputs.</summary>
    public long Pins(int stages) => Raise(FanOut, stages);

    private static long Raise(long value, int exponent) => (long)BigInteger.Pow(value, exponent);
}
