using System.Runtime.InteropServices;
using Multistage.Chains;

namespace Multistage.Buffered;

/// <summary>
/// The joint law of a queue's level and its inputs' phase, in floats. The level falls by at most 1 in a cycle, so
/// levels are removed from the top, each leaving the matrix G of the phase in which the queue first gets below it.
/// Then they are put back. With n phases and k inputs, a level costs (k + 1/3) n^3 multiply-adds.
/// </summary>
internal sealed class LevelReduction
{
    private readonly Phases<Real> phases;
    private readonly int places;
    private readonly int count;

    // The most levels that a cycle can add.
    private readonly int reach;

    private readonly SquareMatrix moves;
    private readonly ReducedLevel[] reduced;
    private readonly SquareMatrix[] descents;

    private LevelReduction(Phases<Real> phases, int places)
    {
        this.phases = phases;
        this.places = places;
        count = phases.Count;
        reach = Math.Max(0, phases.MostArrivals - 1);
        reduced = new ReducedLevel[places];
        descents = new SquareMatrix[places];
        moves = new SquareMatrix(count);
        for (int phase = 0; phase < count; phase++)
        {
            MemoryMarshal.Cast<Real, double>(phases.Moves[phase].AsSpan()).CopyTo(moves[phase]);
        }
    }

    /// <summary>By level and phase.</summary>
    /// <exception cref="LimitException">The queue never leaves some of its upper levels.</exception>
    public static Real[][] Law(Phases<Real> phases, int places, SolveOptions options)
    {
        var reduction = new LevelReduction(phases, places);
        reduction.RemoveLevels(options);
        var weights = new LevelWeights<Real>(reduction.AsLevel(reduction.reduced[0].Stationary()));
        for (int level = 1; level < places; level++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            double[] flow = reduction.FlowInto(level, weights);
            reduction.reduced[level].Weigh(flow);
            weights.Add(reduction.AsLevel(flow));
        }

        return weights.Law();
    }

    private Real[] AsLevel(double[] weights) => [.. MemoryMarshal.Cast<double, Real>(weights.AsSpan(0, count))];

    private void RemoveLevels(SolveOptions options)
    {
        // At d: the phase in which the level in hand is next seen, after a step to d levels above it.
        List<SquareMatrix> comebacks = [moves];
        var spare = new SquareMatrix(count);
        for (int level = places - 1; level > 0; level--)
        {
            options.Reach(1 - ((double)level / places));
            reduced[level] = Reduce(level, comebacks);
            if (reduced[level].IsClosed)
            {
                throw new FixedLimitException("the refined model cannot solve in floats a queue that never empties");
            }

            descents[level] = Descent(reduced[level]);
            if (comebacks.Count <= reach)
            {
                comebacks.Add(new SquareMatrix(count));
            }

            for (int rise = comebacks.Count - 1; rise > 0; rise--)
            {
                Multiply(comebacks[rise - 1], descents[level], spare, rise);
                (comebacks[rise], spare) = (spare, comebacks[rise]);
            }
        }

        reduced[0] = Reduce(0, comebacks);
    }

    /// <summary>Only the phases that can bring about such a <paramref name="rise"/> need their rows.</summary>
    private void Multiply(SquareMatrix left, SquareMatrix right, SquareMatrix product, int rise)
    {
        for (int column = 0; column < product.Width; column += SquareMatrix.Block)
        {
            for (int phase = 0; phase < count; phase++)
            {
                product[phase].Slice(column, SquareMatrix.Block).Clear();
                if (phases.Exactly[phase].Length > rise + 1)
                {
                    right.AddBlocks(product[phase], left[phase][..count], firstRow: 0, column);
                }
            }
        }
    }

    private ReducedLevel Reduce(int level, List<SquareMatrix> comebacks)
    {
        var returns = new SquareMatrix(count);
        double[] falls = new double[count];
        for (int phase = 0; phase < count; phase++)
        {
            falls[phase] = level > 0 ? phases.Exactly[phase][0].Value : 0;
            for (int rise = 0; rise < comebacks.Count; rise++)
            {
                double chance = phases.Step(phase, level, level + rise, places).Value;
                SquareMatrix.AddScaled(returns[phase], chance, comebacks[rise][phase]);
            }
        }

        return new ReducedLevel(returns, falls);
    }

    private SquareMatrix Descent(ReducedLevel level)
    {
        var descent = new SquareMatrix(count);
        for (int phase = 0; phase < count; phase++)
        {
            SquareMatrix.AddScaled(descent[phase], phases.Exactly[phase][0].Value, moves[phase]);
        }

        level.Solve(descent);
        return descent;
    }

    /// <summary>What the lower levels send to this one or past it, in the phase in which it gets here.</summary>
    private double[] FlowInto(int level, LevelWeights<Real> weights)
    {
        double[] flow = new double[moves.Width];
        int highest = Math.Min(places - 1, level - 1 + reach);
        for (int to = highest; to >= level; to--)
        {
            double[] stepping = new double[count];
            for (int from = Math.Max(0, to - reach); from < level; from++)
            {
                for (int phase = 0; phase < count; phase++)
                {
                    stepping[phase] += (weights[from][phase] * phases.Step(phase, from, to, places)).Value;
                }
            }

            double[] arriving = new double[moves.Width];
            moves.AddRows(arriving, stepping);
            if (to < highest)
            {
                descents[to + 1].AddRows(arriving, flow.AsSpan(0, count));
            }

            flow = arriving;
        }

        return flow;
    }
}
