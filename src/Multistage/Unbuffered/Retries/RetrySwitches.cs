using System.Runtime.CompilerServices;
using Multistage.Sampling;
using Multistage.Workloads;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Unbuffered;

/// <summary>
/// Takes the sources' messages as far as they get in one cycle. Each direction passes a uniformly chosen set of those
/// that ask for it, on uniformly chosen channels.
/// </summary>
internal sealed class RetrySwitches(RetryPlan plan, LaneArray memory, LaneDice dice)
{
    private readonly LaneArray askerSpace = new(plan.Nodes.Max(node => node.Lines.Length));
    private readonly LaneArray winnerSpace = new(
        plan.Nodes.SelectMany(node => node.Outlets).Max(outlet => outlet.Lines.Length)
    );
    private readonly int[] askersSoFar = new int[plan.Nodes.Max(node => node.Outlets.Length)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step()
    {
        Span<Lanes> cells = memory.Vectors;
        foreach (RetryNode node in plan.Nodes)
        {
            if (node.HasChoices)
            {
                StepWithChoices(node, cells);
                continue;
            }

            if (node.IsWide)
            {
                StepLaneByLane(node, cells);
                continue;
            }

            Span<Lanes> askers = askerSpace.Vectors[..node.Lines.Length];
            Read(cells, node.Lines, askers);
            if (node.MayBlock)
            {
                LaneShuffle.Mix(askers, dice);
            }

            foreach (RetryOutlet outlet in node.Outlets)
            {
                Serve(outlet, askers, cells);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Read(Span<Lanes> cells, int[] lines, Span<Lanes> messages)
    {
        for (int i = 0; i < lines.Length; i++)
        {
            messages[i] = cells[lines[i]];
        }
    }

    /// <summary>The outlet that a message asks for, by bisection; -1 if its direction has failed or is in another pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OutletOf(uint message, ReadOnlySpan<(PacketRange Range, int Outlet)> table)
    {
        while (table.Length > 1)
        {
            int half = table.Length / 2;
            table = message < table[half].Range.Low ? table[..half] : table[half..];
        }

        return !table.IsEmpty && message - table[0].Range.Low < table[0].Range.Width ? table[0].Outlet : -1;
    }

    /// <summary>Each asker pushes the winners along, so the last ones remain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Serve(RetryOutlet outlet, Span<Lanes> askers, Span<Lanes> cells)
    {
        Span<Lanes> winners = winnerSpace.Vectors[..outlet.Lines.Length];
        foreach (ref Lanes winner in winners)
        {
            winner = Lanes.Zero;
        }

        foreach (Lanes asker in askers)
        {
            Lanes asks = Lanes.Zero;
            foreach (PacketRange range in outlet.Ranges)
            {
                asks |= range.Holds(asker);
            }

            Lanes pushed = asker;
            foreach (ref Lanes winner in winners)
            {
                Lanes before = winner;
                winner = Choose(asks, pushed, before);
                pushed = before;
            }
        }

        Send(winners, outlet.Lines, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Send(Span<Lanes> winners, int[] lines, Span<Lanes> cells)
    {
        if (winners.Length > 1)
        {
            LaneShuffle.Mix(winners, dice);
        }

        for (int i = 0; i < lines.Length; i++)
        {
            cells[lines[i]] = winners[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void StepLaneByLane(RetryNode node, Span<Lanes> cells)
    {
        ClearOutlets(node, cells);
        for (int lane = 0; lane < Count; lane++)
        {
            PickWinners(node, lane);
        }

        MixOutlets(node, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void StepWithChoices(RetryNode node, Span<Lanes> cells)
    {
        Span<Lanes> askers = askerSpace.Vectors[..node.Lines.Length];
        Read(cells, node.Lines, askers);
        if (askers.Length > 1)
        {
            LaneShuffle.Mix(askers, dice);
        }

        ClearOutlets(node, cells);
        for (int lane = 0; lane < Count; lane++)
        {
            askersSoFar.AsSpan(0, node.Outlets.Length).Clear();
            for (int asker = 0; asker < askers.Length; asker++)
            {
                Seat(askerSpace.Words[(asker * Count) + lane], node.Outlets, lane);
            }
        }

        MixOutlets(node, cells);
    }

    /// <summary>A message takes one of the outlets toward its sink, in proportion to their free lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Seat(uint message, RetryOutlet[] outlets, int lane)
    {
        int chosen = -1;
        int freeSoFar = 0;
        for (int outlet = 0; outlet < outlets.Length; outlet++)
        {
            int free = outlets[outlet].Lines.Length - askersSoFar[outlet];
            if (free > 0 && outlets[outlet].Takes(message))
            {
                freeSoFar += free;
                chosen = chosen < 0 || dice.Single.Below(freeSoFar) < free ? outlet : chosen;
            }
        }

        if (chosen >= 0)
        {
            memory.Words[(outlets[chosen].Lines[askersSoFar[chosen]] * Count) + lane] = message;
            askersSoFar[chosen]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ClearOutlets(RetryNode node, Span<Lanes> cells)
    {
        foreach (RetryOutlet outlet in node.Outlets)
        {
            foreach (int line in outlet.Lines)
            {
                cells[line] = Lanes.Zero;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MixOutlets(RetryNode node, Span<Lanes> cells)
    {
        foreach (RetryOutlet outlet in node.Outlets)
        {
            Span<Lanes> winners = winnerSpace.Vectors[..outlet.Lines.Length];
            Read(cells, outlet.Lines, winners);
            Send(winners, outlet.Lines, cells);
        }
    }

    /// <summary>Reservoir sampling: the nth asker for d channels displaces a winner with chance d/n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PickWinners(RetryNode node, int lane)
    {
        Span<uint> words = memory.Words;
        askersSoFar.AsSpan(0, node.Outlets.Length).Clear();
        foreach (int line in node.Lines)
        {
            uint message = words[(line * Count) + lane];
            int outlet = message == 0 ? -1 : OutletOf(message, node.Table);
            if (outlet < 0)
            {
                continue;
            }

            int[] channels = node.Outlets[outlet].Lines;
            int earlier = askersSoFar[outlet];
            askersSoFar[outlet]++;
            int place = earlier < channels.Length ? earlier : dice.Single.Below(earlier + 1);
            if (place < channels.Length)
            {
                words[(channels[place] * Count) + lane] = message;
            }
        }
    }
}
