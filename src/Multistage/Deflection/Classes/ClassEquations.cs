using System.Runtime.CompilerServices;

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

    // The w of eq 16, by row and input: the fraction of the class's packets there that ask for port 0.
    private readonly Two<double>[] askingFor0;

    public ClassEquations(ClassLayout layout, DeflectionVariant variant, SolveOptions options)
    {
        this.layout = layout;
        this.variant = variant;
        network = layout.Network;
        flows = new Flows(layout, options);
        residences = new Residences(layout, flows);
        shape = new ClassState.Shape(layout, Deflects);
        times = new ClassState(shape, new double[shape.QueuesEnd]);
        hops = new double[layout.Classes];
        rates = new double[layout.Classes];
        askingFor0 = new Two<double>[layout.Rows];
        for (int row = 0; row < layout.Rows; row++)
        {
            askingFor0[row][0] = AskingFor0(row, 0);
            askingFor0[row][1] = AskingFor0(row, 1);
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
            state.Memories[row] = atMemories * network.Chance(node);
            if (Deflects)
            {
                state.Switches[row] = entering * layout.Injections(customer, node) / 2;
            }
        }

        foreach (ref Contention met in state.Contention)
        {
            for (int port = 0; port < 2; port++)
            {
                met.Taken[port] = passing;
                met.Asked[0][port] = passing / 2;
                met.Asked[1][port] = passing / 2;
            }
        }

        return state.Values;
    }

    /// <summary>
    /// A throughput counts relatively however small it is. Queues and loads count against the customer's own 1.
    /// </summary>
    public double Scale(int index, double size)
    {
        bool isThroughput = index < shape.ClassCount;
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

    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Little's law at each of some centers.</summary>
    private static void FindQueues(double rate, ReadOnlySpan<double> times, Span<double> queues)
    {
        for (int i = 0; i < queues.Length; i++)
        {
            queues[i] = rate * times[i];
        }
    }

    private void Apply(ClassState state, ClassState next, double residual)
    {
        if (Deflects)
        {
            foreach (ref double load in state.ContentionTable.Span)
            {
                load = Math.Min(load, MostContention);
            }

            flows.Settle(state.ContentionTable, Math.Max(FinestFlows, FlowAccuracy * residual));
            residences.InjectionQueues(state.Throughputs, state.Switches, state.Contention, times.Switches);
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

        for (int customer = 0; customer < layout.Classes; customer++)
        {
            double rate = rates[customer];
            next.Throughputs[customer] = rate;
            next.Processors[customer] = rate * times.Processors[customer];
            FindQueues(rate, times.MemoriesOf(customer), next.MemoriesOf(customer));
            FindQueues(rate, times.SwitchesOf(customer), next.SwitchesOf(customer));
        }
    }

    private Round RoundOf(int customer)
    {
        // Under uneven traffic, node 0 is reported apart.
        int hotNodes = network.IsUniform ? 0 : 1;
        Span<double> atSwitches = times.SwitchesOf(customer);
        Span<double> atMemories = times.MemoriesOf(customer);
        return new Round(
            Rate: rates[customer],
            Processor: times.Processors[customer],
            Hops: hops[customer],
            Switches: Sum(atSwitches[hotNodes..]),
            HotSwitch: Sum(atSwitches[..hotNodes]),
            Memories: Sum(atMemories[hotNodes..]),
            HotMemory: Sum(atMemories[..hotNodes])
        );
    }

    /// <summary>The greatest load that all classes together put on a port.</summary>
    private double BusiestPort()
    {
        double[] loads = new double[2 * layout.Rows];
        for (int i = 0; i < loads.Length; i++)
        {
            (int row, int port) = Math.DivRem(i, 2);
            loads[i] = rates[layout.ClassOf(row)] * flows.ToPort(row, port);
        }

        return layout.Totals(loads, 2).Max();
    }

    /// <summary>
    /// From the undeflected flows. A class that reaches an input only when deflected asks as it does at the whole
    /// switch.
    /// </summary>
    private double AskingFor0(int row, int input)
    {
        double atInput = flows.FromInput(row, input);
        if (atInput > 0)
        {
            return flows.Passing(row, input, 0) / atInput;
        }

        double atSwitch = flows.Hops(row);
        return atSwitch > 0 ? flows.ToPort(row, 0) / atSwitch : 0.5;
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
        rates[customer] = network.Outstanding / (processor + response);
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
        double allVisits = 2 * layout.Injections(customer, customer);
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
        Span<Contention> table = next.Contention;
        for (int row = 0; row < table.Length; row++)
        {
            ref Contention caused = ref table[row];
            double rate = rates[layout.ClassOf(row)];
            caused.Taken[0] = rate * flows.InTransit(row, 0);
            caused.Taken[1] = rate * flows.InTransit(row, 1);
            for (int input = 0; input < 2; input++)
            {
                double arriving = rate * flows.FromInput(row, input);
                double w = askingFor0[row][input];
                caused.Asked[input][0] = arriving * w;
                caused.Asked[input][1] = arriving * (1 - w);
            }
        }

        layout.SeeOthers(next.ContentionTable.Span, Contention.Columns);
    }
}
