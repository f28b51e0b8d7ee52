using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// One step of the multiclass model, as a map of a state: each class's throughput; its queues at its processor, at the
/// memories and at the injection queues (without deflection, at the ports); the delay that eq 22 adds; and the
/// contention that it sees at each switch.
/// </summary>
internal sealed class ClassEquations : IFixedPointMap
{
    // The flows settle this much more closely than the state has, so that the map looks smooth to the mixing; but not
    // into rounding noise.
    private const double FlowAccuracy = 1e-6,
        FinestFlows = 4e-15;

    // A port that is always taken would make the wait for it infinite.
    private const double MostContention = 1 - 1e-9;

    private readonly ClassLayout layout;
    private readonly DeflectionNetwork network;
    private readonly DeflectionVariant variant;
    private readonly Flows flows;
    private readonly Residences residences;
    private readonly Range throughputs,
        processors,
        memories,
        switches,
        delays,
        contention;

    // From the last step: residence times, laid out like the queues of a state; each class's hops; and the throughputs.
    private readonly double[] times,
        hops,
        rates;

    // The w of eq 16: the share of a class's packets at each input that ask for port 0.
    private readonly double[] asking;

    public ClassEquations(ClassLayout layout, DeflectionVariant variant, SolveOptions options)
    {
        (this.layout, network, this.variant, flows) = (layout, layout.Network, variant, new(layout, options));
        residences = new(layout, flows);
        (throughputs, processors, memories) = (Reserve(layout.Classes), Reserve(layout.Classes), Reserve(layout.Rows));
        switches = Reserve(Deflects ? layout.Rows : 2 * layout.Rows);
        delays = Reserve(Deflects ? layout.Classes : 0);
        contention = Reserve(Deflects ? layout.Rows * Flows.ContentionColumns : 0);
        (times, hops, rates) = (new double[switches.End.Value], new double[layout.Classes], new double[layout.Classes]);
        asking = [.. Enumerable.Range(0, 2 * layout.Rows).Select(input => Asking(input / 2, input % 2))];
    }

    public int Length { get; private set; }

    private bool Deflects => variant != DeflectionVariant.NoDeflection;

    /// <summary>A state in which all nodes are alike.</summary>
    /// <param name="throughput">Of one processor.</param>
    /// <param name="passing">The load that passes through a switch input.</param>
    /// <param name="atProcessor">The customers of a class that are at its processor; likewise the next two.</param>
    /// <param name="atMemories">At all memories.</param>
    /// <param name="entering">At all injection queues.</param>
    public double[] Start(double throughput, double passing, double atProcessor, double atMemories, double entering)
    {
        double[] state = new double[Length];
        state.AsSpan(throughputs).Fill(throughput);
        state.AsSpan(processors).Fill(atProcessor);
        state.AsSpan(contention).Fill(passing / 2);
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            state.AsSpan(memories)[row] = atMemories * network.Chance(node);
            if (Deflects)
            {
                state.AsSpan(switches)[row] = entering * layout.Injections(customer, node) / 2;
                state.AsSpan(contention).Slice(row * Flows.ContentionColumns, 2).Fill(passing);
            }
        }

        return state;
    }

    /// <summary>
    /// A throughput counts relatively however small it is. Queues and loads count against the customer's own 1.
    /// </summary>
    public double Scale(int index, double size) => Math.Max(size, index < layout.Classes ? double.Epsilon : 1);

    public void Apply(double[] state, double[] next, double residual)
    {
        if (Deflects)
        {
            foreach (ref double load in state.AsSpan(contention))
            {
                load = Math.Min(load, MostContention);
            }

            flows.Settle(state, contention.Start.Value, Math.Max(FinestFlows, FlowAccuracy * residual));
            residences.InjectionQueues(
                state.AsSpan(throughputs),
                state.AsSpan(switches),
                state.AsSpan(contention),
                times.AsSpan(switches)
            );
        }
        else
        {
            residences.BufferedPorts(state.AsSpan(throughputs), state.AsSpan(switches), times.AsSpan(switches));
        }

        residences.Memories(state.AsSpan(throughputs), state.AsSpan(memories), times.AsSpan(memories));
        for (int customer = 0; customer < layout.Classes; customer++)
        {
            FindThroughput(customer, state);
        }

        if (Deflects)
        {
            LimitToBusiestPort(next.AsSpan(delays));
            FindContention(next.AsSpan(contention));
        }

        rates.CopyTo(next.AsSpan(throughputs));
        foreach (Range center in (ReadOnlySpan<Range>)[processors, memories, switches])
        {
            for (int customer = 0; customer < layout.Classes; customer++)
            {
                Span<double> queues = OfClass(next, center, customer),
                    residence = OfClass(times, center, customer);
                for (int i = 0; i < queues.Length; i++)
                {
                    queues[i] = rates[customer] * residence[i];
                }
            }
        }
    }

    /// <summary>
    /// The results of the last step. The refined variant's bounds are imposed here, on the root. Within the iteration,
    /// the least overload of a processor would draw the whole backlog out of a saturated network.
    /// </summary>
    public OperatingPoint Point()
    {
        Round[] rounds = [.. Enumerable.Range(0, layout.Classes).Select(RoundOf)];
        double busiestPort = BusiestPort();
        if (variant == DeflectionVariant.Refined)
        {
            rounds = Array.ConvertAll(rounds, round => round.WithinProcessor(network));
            double busiestMemory = BusiestMemory(rounds);
            rounds = Array.ConvertAll(rounds, round => round.WithinMemory(busiestMemory, network));
            busiestPort /= Math.Max(1, busiestMemory);
        }

        var peaks = new PeakUtilization(
            rounds.Max(round => round.Rate) * network.ProcessorTime,
            busiestPort,
            BusiestMemory(rounds)
        );
        return Summary(rounds, peaks);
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

    private Round RoundOf(int customer)
    {
        int hot = network.IsUniform ? 0 : 1;
        Span<double> atSwitches = OfClass(times, switches, customer),
            atMemories = OfClass(times, memories, customer);
        return new Round(
            rates[customer],
            times.AsSpan(processors)[customer],
            hops[customer],
            Sum(atSwitches[hot..]),
            Sum(atSwitches[..hot]),
            Sum(atMemories[hot..]),
            Sum(atMemories[..hot])
        );
    }

    /// <summary>Means over all requests, so each class counts by its rate.</summary>
    private OperatingPoint Summary(Round[] rounds, PeakUtilization peaks)
    {
        double total = rounds.Sum(round => round.Rate),
            throughput = Throughput(rounds),
            each = throughput / layout.Nodes;
        double travel = Mean(round => round.Hops),
            utilization = each * travel / 2;
        double atSwitches = Mean(round => round.Switches + round.HotSwitch),
            atMemories = Mean(round => round.Memories + round.HotMemory);
        CenterTime[] hotRows = network.IsUniform
            ? []
            :
            [
                new(CenterTime.HotInjection, Deflects ? Mean(round => round.HotSwitch) : 0, null),
                new(
                    CenterTime.HotMemory,
                    Mean(round => round.HotMemory),
                    throughput * network.Chance(0) * network.MemoryTime
                ),
            ];
        return new(
            atMemories + atSwitches + (Deflects ? travel : 0),
            throughput,
            utilization,
            [
                new(CenterTime.Processors, Mean(round => round.Processor), each * network.ProcessorTime),
                new(CenterTime.Injection, Deflects ? Mean(round => round.Switches) : 0, null),
                new(CenterTime.Ports, Deflects ? travel : atSwitches, utilization),
                new(
                    CenterTime.Memories,
                    Mean(round => round.Memories),
                    throughput * network.Chance(1) * network.MemoryTime
                ),
                .. hotRows,
            ],
            peaks
        );

        double Mean(Func<Round, double> time) => rounds.Sum(round => round.Rate / total * time(round));
    }

    private double Throughput(Round[] rounds) => rounds.Sum(round => round.Rate) * layout.Nodes / layout.Classes;

    private double BusiestMemory(Round[] rounds) => Throughput(rounds) * network.GreatestChance * network.MemoryTime;

    private double BusiestPort()
    {
        double[] loads = new double[2 * layout.Rows];
        for (int port = 0; port < loads.Length; port++)
        {
            loads[port] = rates[port / 2 / layout.Nodes] * flows.Visits(port / 2, port % 2);
        }

        return layout.Totals(loads, 2).Max();
    }

    private Range Reserve(int count) => Length..(Length += count);

    private Span<double> OfClass(double[] values, Range center, int customer)
    {
        int count = (center.End.Value - center.Start.Value) / layout.Classes;
        return values.AsSpan(center.Start.Value + (customer * count), count);
    }

    /// <summary>
    /// From the undeflected flows. A class that reaches an input only when deflected asks as it does at the whole
    /// switch.
    /// </summary>
    private double Asking(int row, int input)
    {
        double here = flows.Visits(row, input, 0) + flows.Visits(row, input, 1),
            all = flows.Visits(row, 0) + flows.Visits(row, 1);
        return here > 0 ? flows.Visits(row, input, 0) / here
            : all > 0 ? flows.Visits(row, 0) / all
            : 0.5;
    }

    private void FindThroughput(int customer, double[] state)
    {
        hops[customer] = 0;
        for (int row = customer * layout.Nodes; row < (customer + 1) * layout.Nodes; row++)
        {
            hops[customer] += flows.Visits(row, 0) + flows.Visits(row, 1);
        }

        double response =
            (Deflects ? hops[customer] : 0)
            + Sum(OfClass(times, memories, customer))
            + Sum(OfClass(times, switches, customer));
        double processor =
            variant == DeflectionVariant.Refined
                ? residences.ExactProcessor(customer, response + state.AsSpan(delays)[customer])
                : residences.Processor(
                    customer,
                    state.AsSpan(throughputs)[customer],
                    state.AsSpan(processors)[customer]
                );
        times.AsSpan(processors)[customer] = processor;
        rates[customer] = network.Outstanding / (processor + response);
    }

    /// <summary>
    /// Eq 22: if a port would carry more than it can, every class that uses the network is held back in the injection
    /// queues.
    /// </summary>
    private void LimitToBusiestPort(Span<double> added)
    {
        added.Clear();
        double busiest = BusiestPort();
        for (int customer = 0; busiest > 1 && customer < layout.Classes; customer++)
        {
            if (hops[customer] > 0)
            {
                // In proportion to the waits; before there are any, to the visits.
                Span<double> waits = OfClass(times, switches, customer);
                double waiting = Sum(waits),
                    visits = 2 * layout.Injections(customer, customer);
                added[customer] = (busiest - 1) * network.Outstanding / rates[customer];
                for (int node = 0; node < waits.Length; node++)
                {
                    waits[node] +=
                        added[customer]
                        * (waiting > 0 ? waits[node] / waiting : layout.Injections(customer, node) / visits);
                }

                rates[customer] /= busiest;
            }
        }
    }

    /// <summary>Eqs 8 and 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindContention(Span<double> table)
    {
        for (int row = 0; row < layout.Rows; row++)
        {
            Span<double> loads = table.Slice(row * Flows.ContentionColumns, Flows.ContentionColumns);
            double rate = rates[row / layout.Nodes];
            for (int side = 0; side < 2; side++)
            {
                double arriving = rate * (flows.Visits(row, side, 0) + flows.Visits(row, side, 1));
                loads[side] = rate * (flows.Visits(row, 0, side) + flows.Visits(row, 1, side));
                loads[2 + (2 * side)] = arriving * asking[(2 * row) + side];
                loads[3 + (2 * side)] = arriving * (1 - asking[(2 * row) + side]);
            }
        }

        layout.SeeOthers(table, Flows.ContentionColumns);
    }
}
