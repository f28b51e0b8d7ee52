using System.Runtime.CompilerServices;
using Multistage.Sampling;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// Moves packets through switches. A switch puts the packets on its lines in a random order, and then each of its
/// directions serves those that ask for it. A line whose packet has left stays empty until its queue's own, earlier stage,
/// so it offers one packet in a cycle even if two stages read it.
/// </summary>
internal sealed class LaneSwitches(SwitchPlan plan, LaneArray memory, Backlog backlog, LaneDice dice)
{
    // With more lines, some direction of a switch nearly always has three packets in some lane.
    private const int FewLines = 4;

    private readonly OutputQueues outputs = new(plan.Blocks, backlog, dice);
    private readonly InputQueues inputs = new(plan.Blocks, backlog, dice);
    private readonly Dealer dealer = new();
    private readonly Chooser chooser = new(plan.Blocks, dice);
    private readonly LaneArray askerSpace = new(plan.MostShuffled);
    private readonly LaneArray pickSpace = new(plan.MostShuffled);

    // Output queues that drop leave no packet on a line.
    private readonly bool clearsLines = plan is { QueuesAtOutputs: true, Blocks: false };

    /// <summary>Stage 0 is the sources.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int stage)
    {
        if (stage == 0)
        {
            StepSources();
            return;
        }

        Span<Lanes> cells = memory.Vectors;
        ReadOnlySpan<LaneSwitch> left = plan.Switches[stage];
        while (!left.IsEmpty)
        {
            int pairs = StepPairs(left, cells);
            if (pairs == 0)
            {
                Step(left[0], cells);
            }

            left = left[Math.Max(pairs, 1)..];
        }
    }

    /// <summary>Steps the leading switches that have a quicker step of their own. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StepPairs(ReadOnlySpan<LaneSwitch> switches, Span<Lanes> cells)
    {
        if (switches[0].Pair.Exists)
        {
            return PairSwitch.StepRun(switches, cells, dice, plan.QueuesAtOutputs, plan.Blocks);
        }

        return switches[0].Rising.Exists
            ? RisingPair.StepRun(switches, cells, dice, plan.QueuesAtOutputs, plan.Blocks)
            : 0;
    }

    /// <summary>A source has one line, so there is no order to draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepSources()
    {
        Span<Lanes> cells = memory.Vectors;
        foreach (ref readonly LaneSwitch source in plan.Sources.AsSpan())
        {
            var head = new Span<Lanes>(ref cells[source.Lines[0]]);
            if (source.Routes == Routes.Several)
            {
                ServeChosen(source.Outlets, head, cells, atOutputs: false);
                continue;
            }

            foreach (ref readonly Outlet outlet in source.Outlets.AsSpan())
            {
                Serve(outlet, head, cells, atOutputs: false);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Step(in LaneSwitch node, Span<Lanes> cells)
    {
        ReadOnlySpan<Outlet> unserved = node.Outlets;
        if (clearsLines && node.Lines.Length <= FewLines && node.Routes != Routes.Several)
        {
            while (!unserved.IsEmpty && outputs.TryServeFew(unserved[0], node.Lines, cells))
            {
                unserved = unserved[1..];
            }
        }

        if (node.Table is { } table)
        {
            ServeDealt(node, table, cells);
        }
        else if (!unserved.IsEmpty)
        {
            ServeShuffled(node, unserved, cells);
        }

        if (clearsLines)
        {
            foreach (int line in node.LastRead)
            {
                cells[line] = Lanes.Zero;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ServeShuffled(in LaneSwitch node, ReadOnlySpan<Outlet> outlets, Span<Lanes> cells)
    {
        int[] lines = node.Lines;
        Span<Lanes> askers = askerSpace.Vectors[..lines.Length];
        Span<Lanes> picks = pickSpace.Vectors;
        LaneShuffle.Gather(cells, lines, askers, picks, dice);
        if (node.Routes == Routes.Several)
        {
            ServeChosen(outlets, askers, cells, plan.QueuesAtOutputs);
        }
        else
        {
            foreach (ref readonly Outlet outlet in outlets)
            {
                Serve(outlet, askers, cells, plan.QueuesAtOutputs);
            }
        }

        if (!clearsLines)
        {
            LaneShuffle.PutBack(cells, lines, askers, picks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ServeChosen(ReadOnlySpan<Outlet> outlets, Span<Lanes> askers, Span<Lanes> cells, bool atOutputs)
    {
        chooser.Choose(outlets, askers, cells, atOutputs);
        for (int outlet = 0; outlet < outlets.Length; outlet++)
        {
            Serve(outlets[outlet], chooser.Lend(outlet, askers), cells, atOutputs);
            chooser.PutBack(askers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ServeDealt(in LaneSwitch node, OutletTable table, Span<Lanes> cells)
    {
        dealer.Deal(node, table, memory.Words, ref dice.Single);
        for (int outlet = 0; outlet < node.Outlets.Length; outlet++)
        {
            Serve(node.Outlets[outlet], dealer.RowsOf(outlet), cells, plan.QueuesAtOutputs);
        }

        if (!clearsLines)
        {
            dealer.PutBack(memory.Words);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Serve(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells, bool atOutputs)
    {
        if (outlet.Queues.Length == 0)
        {
            Lose(outlet, askers, cells);
        }
        else if (atOutputs)
        {
            outputs.Serve(outlet, askers, cells);
        }
        else
        {
            inputs.Serve(outlet, askers, cells);
        }
    }

    /// <summary>A failed direction loses all that ask for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Lose(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells)
    {
        foreach (ref Lanes asker in askers)
        {
            Lanes packets = outlet.Own<General>(asker);
            cells[plan.UnroutedCell] += OneEach(packets);
            asker ^= packets;
        }
    }
}
