using System.Runtime.InteropServices;
using Multistage.Chains;

namespace Multistage.Queueing;

/// <summary>The joint law of the length of a queue with one server and the phase of its links, by length and phase.</summary>
internal static class JointLaws
{
    public static T[][] OfChain<T>(Inflow<T> inflow, int places, SolveOptions options)
        where T : IScalar<T> => [.. new MarkovChain<T>(Rates(inflow, places)).Law(options).Chunk(inflow.Phases)];

    /// <summary>For each state, the rate to each other one.</summary>
    public static IEnumerable<Dictionary<int, T>> Rates<T>(Inflow<T> inflow, int places)
        where T : IScalar<T>
    {
        for (int state = 0; state < (places + 1) * inflow.Phases; state++)
        {
            (int length, int phase) = Math.DivRem(state, inflow.Phases);
            Dictionary<int, T> leaving = [];
            Add(inflow.Quiet[phase], length);
            Add(inflow.Bringing[phase], Math.Min(length + 1, places));
            if (length > 0)
            {
                leaving[state - inflow.Phases] = 1;
            }

            leaving.Remove(state);
            yield return leaving;

            void Add(List<PhaseMove<T>> moves, int nextLength)
            {
                foreach ((int nextPhase, T rate) in moves)
                {
                    int next = (nextLength * inflow.Phases) + nextPhase;
                    leaving[next] = leaving.TryGetValue(next, out T? before) ? before + rate : rate;
                }
            }
        }
    }

    /// <summary>
    /// Lengths are removed from the top, each leaving the matrix G of the phase in which the queue first gets below
    /// it, and then put back. With n phases, a length costs 4/3 n^3 multiply-adds.
    /// </summary>
    public static Real[][] InFloats(Inflow<Real> inflow, int places, SolveOptions options)
    {
        var reduced = new ReducedLevel[places + 1];

        // A full queue is back at its length as soon as it has refused a packet.
        SquareMatrix descent = Identity(inflow.Phases);
        for (int length = places; length >= 0; length--)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            double[] services = new double[inflow.Phases];
            Array.Fill(services, length > 0 ? 1 : 0);
            reduced[length] = new(Returns(inflow, descent), services);
            if (length > 0)
            {
                descent = Identity(inflow.Phases);
                reduced[length].Solve(descent);
            }
        }

        var weights = new LevelWeights<Real>(AsReals(reduced[0].Stationary()));
        for (int length = 1; length <= places; length++)
        {
            double[] flow = Arriving(inflow, weights[length - 1]);
            reduced[length].Weigh(flow);
            weights.Add(AsReals(flow));
        }

        return weights.Law();
    }

    private static Real[] AsReals(double[] weights) => [.. MemoryMarshal.Cast<double, Real>(weights.AsSpan())];

    private static SquareMatrix Identity(int size)
    {
        var identity = new SquareMatrix(size);
        for (int phase = 0; phase < size; phase++)
        {
            identity[phase][phase] = 1;
        }

        return identity;
    }

    /// <summary>The rates of next being at the same length, by phase: at once, or after a descent from above.</summary>
    private static SquareMatrix Returns(Inflow<Real> inflow, SquareMatrix descent)
    {
        var returns = new SquareMatrix(inflow.Phases);
        for (int phase = 0; phase < inflow.Phases; phase++)
        {
            foreach ((int next, Real rate) in inflow.Quiet[phase])
            {
                returns[phase][next] += rate.Value;
            }

            foreach ((int next, Real rate) in inflow.Bringing[phase])
            {
                SquareMatrix.AddScaled(returns[phase], rate.Value, descent[next]);
            }
        }

        return returns;
    }

    private static double[] Arriving(Inflow<Real> inflow, Real[] below)
    {
        double[] flow = new double[inflow.Phases];
        for (int phase = 0; phase < flow.Length; phase++)
        {
            foreach ((int next, Real rate) in inflow.Bringing[phase])
            {
                flow[next] += (below[phase] * rate).Value;
            }
        }

        return flow;
    }
}
