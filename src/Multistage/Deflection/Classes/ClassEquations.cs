using System.Runtime.CompilerServices;
using static Multistage.Deflection.Classes.Flows;

namespace Multistage.Deflection.Classes;

/// <summary>
/// One step of the multiclass model, as a map of a <see cref="ClassState"/>. The contention at the switches gives the
/// visits (<see cref="Flows"/>). Visits and queues give the time that a round spends at each center
/// (<see cref="Residences"/>). By Little's law those times give new throughputs and queues, and the throughputs give
/// new contention. A solution of the model is a state that this leaves as it is.
/// </summary>
internal sealed class ClassEquations : IFixedPointMap
{
    // The flows settle this much more closely than the state has, so that the map looks smooth to the mixing; but not
    // into rounding noise.
    private const double FlowAccuracy = 1e-6;
    private const double FinestFlows = 4e-15;

    // A port that is always taken would make the wait for it infinite.
    private const double MostContention = 1 - 1e-9;

    private readonly ClassLayout layout;
    private readonly DeflectionNetwork network;
    private readonly DeflectionVariant variant;
    private readonly Flows flows;
    private readonly Residences residences;
    private readonly ClassState.Shape shape;

    // From the last step: residence times, in the places of a state's queues; and by class, the hops and the
    // throughput.
    private readonly ClassState times;
    private readonly double[] hops;
    private readonly double[] rates;

    // The w of eq 16, laid out as the contention: the fraction of the class's packets at an input that ask for a port.
    private readonly double[] asking;

    public ClassEquations(ClassLayout layout, DeflectionVariant variant, SolveOptions options)
    {
        this.layout = layout;
        this.variant = variant;
        network = layout.Network;
        flows = Flows.Of(layout, options);
        residences = new Residences(layout, flows);
        shape = new ClassState.Shape(layout, Deflects);
        times = new ClassState(shape, new double[shape.QueuesEnd]);
        hops = new double[layout.Classes];
        rates = new double[layout.Classes];
        asking = new double[layout.Rows * layout.ContentionColumns];
        for (int i = 0; i < layout.Rows * layout.Radix; i++)
        {
            (int row, int input) = Math.DivRem(i, layout.Radix);
            FindAsking(row, input);
        }
    }

    private bool Deflects => variant != DeflectionVariant.NoDeflection;

    /// <summary>A state in which all nodes are alike.</summary>
    /// <param name="throughput">Of one processor.</param>
    /// <param name="passing">The load that passes through a switch input.</param>
    /// <param name="atProcessor">The customers of a class that are at its processor; likewise the next two.</param>
    /// <param name="atMemories">At all memories.</param>
    /// <param name="entering">At all injection queues.</param>
    public double[] Start(
        double throughput = 0,
        double passing = 0,
        double atProcessor = 0,
        double atMemories = 0,
        double entering = 0
    )
    {
        var state = new ClassState(shape, new double[shape.Length]);
        state.Throughputs.Fill(throughput);
        state.Processors.Fill(atProcessor);
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            state.Memories[row] = atMemories * network.Chance(customer, node);
            if (Deflects)
            {
                state.Switches[row] = entering * layout.Injections(customer, node) / 2;
            }
        }

        Span<double> contention = state.ContentionTable.Span;
        contention.Fill(passing / layout.Radix);
        for (int row = 0; row < contention.Length / layout.ContentionColumns; row++)
        {
            layout.Taken(contention, row).Fill(passing);
        }

        return state.Values;
    }

    /// <summary>
    /// A throughput counts relatively however small it is. Queues and loads count against the customer's own 1.
    /// </summary>
    public double Scale(int index, double size)
    {
        bool isThroughput = index < shape.ClassCount && !network.IsIdle(index);
        return Math.Max(size, isThroughput ? double.Epsilon : 1);
    }

    public void Apply(double[] state, double[] next, double residual) =>
        Apply(new ClassState(shape, state), new ClassState(shape, next), residual);

    /// <summary>The results of the last step.</summary>
    public OperatingPoint Point()
    {
        Round[] rounds = [.. Enumerable.Range(0, layout.Classes).Select(RoundOf)];
        return new ClassResults(layout, variant).Of(rounds, BusiestPort());
    }

    /// <summary>Both a state and its image need this, or a full port keeps them apart for ever.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Cap(Span<double> contention)
    {
        foreach (ref double load in contention)
        {
            load = Math.Min(load, MostContention);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(double factor, ReadOnlySpan<double> values, Span<double> products)
    {
        for (int i = 0; i < products.Length; i++)
        {
            products[i] = factor * values[i];
        }
    }

    private void Apply(ClassState state, ClassState next, double residual)
    {
        if (Deflects)
        {
            Cap(state.ContentionTable.Span);
            flows.Settle(state.ContentionTable, Math.Max(FinestFlows, FlowAccuracy * residual));
            residences.InjectionQueues(state.Throughputs, state.Switches, state.ContentionTable.Span, times.Switches);
        }
        else
        {
            residences.BufferedPorts(state.Throughputs, state.Switches, times.Switches);
        }

        residences.Memories(state.Throughputs, state.Memories, times.Memories);
        for (int customer = 0; customer < layout.Classes; customer++)
        {
            FindThroughput(customer, state);
        }

        if (Deflects)
        {
            LimitToBusiestPort(next.Delays);
            FindContention(next);
        }

        // Little's law at each center.
        for (int customer = 0; customer < layout.Classes; customer++)
        {
            double rate = rates[customer];
            next.Throughputs[customer] = rate;
            next.Processors[customer] = rate * times.Processors[customer];
            Multiply(rate, times.MemoriesOf(customer), next.MemoriesOf(customer));
            Multiply(rate, times.SwitchesOf(customer), next.SwitchesOf(customer));
        }
    }

    private Round RoundOf(int customer)
    {
        double[] switches = times.SwitchesOf(customer).ToArray();
        double[] hopsByNode = ByNode(flows.Hops);
        return new Round(
            Rate: rates[customer],
            Processor: times.Processors[customer],
            Hops: hopsByNode,
            Switches: Deflects ? switches : [.. switches.Chunk(layout.Radix).Zip(hopsByNode, WaitAtPorts)],
            Memories: times.MemoriesOf(customer).ToArray(),
            Directed: ByNode(flows.Directed),
            Deflected: ByNode(flows.Deflected)
        );

        double[] ByNode(Func<int, double> ofRow) =>
            [.. Enumerable.Range(customer * layout.Nodes, layout.Nodes).Select(ofRow)];

        static double WaitAtPorts(double[] times, double hops) => Math.Max(0, Sum(times) - hops);
    }

    /// <summary>The greatest load that all classes together put on a port.</summary>
    private double BusiestPort()
    {
        double[] loads = new double[layout.Radix * layout.Rows];
        for (int i = 0; i < loads.Length; i++)
        {
            (int row, int port) = Math.DivRem(i, layout.Radix);
            loads[i] = rates[layout.ClassOf(row)] * flows.ToPort(row, port);
        }

        return layout.Totals(loads, layout.Radix).Max();
    }

    /// <summary>
    /// From the undeflected flows. A class that reaches an input only when deflected asks as it does at the whole
    /// switch.
    /// </summary>
    private void FindAsking(int row, int input)
    {
        Span<double> shares = layout.Asked(asking, row, input);
        double atInput = flows.FromInput(row, input);
        double atSwitch = flows.Hops(row);
        for (int port = 0; port < shares.Length; port++)
        {
            shares[port] = (atInput > 0, atSwitch > 0) switch
            {
                (true, _) => flows.Passing(row, input, port) / atInput,
                (_, true) => flows.ToPort(row, port) / atSwitch,
                _ => 1.0 / shares.Length,
            };
        }
    }

    /// <summary>
    /// Completes a class's round with its hops and its processor, and applies Little's law to the whole.
    /// </summary>
    private void FindThroughput(int customer, ClassState state)
    {
        hops[customer] = 0;
        for (int row = customer * layout.Nodes; row < (customer + 1) * layout.Nodes; row++)
        {
            hops[customer] += flows.Hops(row);
        }

        // The time at a port that has a queue includes its hop.
        double travel = Deflects ? hops[customer] : 0;
        double response = travel + Sum(times.MemoriesOf(customer)) + Sum(times.SwitchesOf(customer));
        double processor =
            variant == DeflectionVariant.Refined
                ? residences.ExactProcessor(customer, away: response + state.Delays[customer])
                : residences.Processor(customer, state.Throughputs[customer], state.Processors[customer]);
        times.Processors[customer] = processor;
        rates[customer] = network.IsIdle(customer) ? 0 : network.Outstanding / (processor + response);
    }

    /// <summary>
    /// Eq 22: if a port would carry more than it can, every class that uses the network is held back in the injection
    /// queues.
    /// </summary>
    private void LimitToBusiestPort(Span<double> delays)
    {
        delays.Clear();
        double busiest = BusiestPort();
        for (int customer = 0; customer < layout.Classes; customer++)
        {
            if (busiest > 1 && hops[customer] > 0)
            {
                delays[customer] = (busiest - 1) * network.Outstanding / rates[customer];
                AddToInjectionQueues(customer, delays[customer]);
                rates[customer] /= busiest;
            }
        }
    }

    /// <summary>In proportion to the waits; before there are any, to the visits.</summary>
    private void AddToInjectionQueues(int customer, double delay)
    {
        Span<double> waits = times.SwitchesOf(customer);
        double allWaits = Sum(waits);
        double allVisits = Enumerable.Range(0, waits.Length).Sum(node => layout.Injections(customer, node));
        for (int node = 0; node < waits.Length; node++)
        {
            double part = allWaits > 0 ? waits[node] / allWaits : layout.Injections(customer, node) / allVisits;
            waits[node] += delay * part;
        }
    }

    /// <summary>Eqs 8 and 16: first what each class causes, then what each meets of all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindContention(ClassState next)
    {
        Span<double> table = next.ContentionTable.Span;
        for (int row = 0; row < layout.Rows; row++)
        {
            double rate = rates[layout.ClassOf(row)];
            Span<double> taken = layout.Taken(table, row);
            for (int port = 0; port < taken.Length; port++)
            {
                taken[port] = rate * flows.InTransit(row, port);
            }

            for (int input = 0; input < layout.Radix; input++)
            {
                Multiply(
                    rate * flows.FromInput(row, input),
                    layout.Asked(asking, row, input),
                    layout.Asked(table, row, input)
                );
            }
        }

        layout.SeeOthers(table, layout.ContentionColumns);
        Cap(table);
    }
}
