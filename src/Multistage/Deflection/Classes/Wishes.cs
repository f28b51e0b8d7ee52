using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Multistage.Deflection.Classes;

/// <summary>
/// What packets want at one node: port 0, port 1, either, or to leave. Each lane is for one target of a block.
/// </summary>
internal readonly struct Wishes(Lanes lanes)
{
    // A wish for a port is that port's number.
    private const double EitherPort = ShuffleLoop.EitherPort;
    private const double ToLeave = 2;

    /// <summary>A mask of the lanes whose target is this node.</summary>
    private Lanes Leaves
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector256.Equals(lanes, Vector256.Create(ToLeave));
    }

    /// <summary>By node, for the targets of one block.</summary>
    public static Wishes[] OfBlock(ClassLayout layout, int block)
    {
        var table = new Wishes[layout.Nodes];
        Span<double> wishes = stackalloc double[Lanes.Count];
        for (int node = 0; node < table.Length; node++)
        {
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                wishes[lane] = Wish(layout, node, target: (block * Lanes.Count) + lane);
            }

            table[node] = new Wishes(Vector256.Create<double>(wishes));
        }

        return table;
    }

    /// <summary>The part of a flow that ends at this node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Leaving(Lanes flow) => Vector256.ConditionalSelect(Leaves, flow, Lanes.Zero);

    /// <summary>The part of a flow that has one right port.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Directed(Lanes flow) => Wanting(0, flow) + Wanting(1, flow);

    /// <summary>The part of a flow whose right port is this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Wanting(double port, Lanes flow) => Vector256.Equals(lanes, Vector256.Create(port)) & flow;

    /// <summary>Divides the flow that goes on between the ports, given the chance of port 0 for each wish.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Steer(Lanes flow, double ifWants0, double ifWants1, double ifEither, ref Two<Lanes> byPort)
    {
        Lanes wants1 = Vector256.Equals(lanes, Lanes.One);
        Lanes wantsEither = Vector256.Equals(lanes, Vector256.Create(EitherPort));
        Lanes ifPrefers = Vector256.ConditionalSelect(wants1, Vector256.Create(ifWants1), Vector256.Create(ifWants0));
        Lanes chanceOf0 = Vector256.ConditionalSelect(wantsEither, Vector256.Create(ifEither), ifPrefers);
        Lanes onward = Vector256.ConditionalSelect(Leaves, Lanes.Zero, flow);
        byPort[0] = onward * chanceOf0;
        byPort[1] = onward * (Lanes.One - chanceOf0);
    }

    private static double Wish(ClassLayout layout, int node, int target)
    {
        if (target == node)
        {
            return ToLeave;
        }

        // The last block can have lanes to spare, which carry no flow.
        if (target >= layout.Nodes)
        {
            return EitherPort;
        }

        return layout.PreferredPort(node, target);
    }
}
