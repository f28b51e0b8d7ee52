using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Queueing;

/// <summary>
/// The chain of a whole network with one channel for each direction and queues that drop, at service rate 1. A state
/// lists the sinks of every queue's packets. It shares nothing with the models, and is solved by Gauss-Seidel.
/// </summary>
internal sealed class WholeChain
{
    private readonly Scenario scenario;
    private readonly Network network;
    private readonly int buffer;
    private readonly Dictionary<string, int> numbers = [];
    private readonly List<string[]> states = [];
    private readonly List<List<(int From, double Rate)>> entering = [];
    private readonly List<double> leaving = [];
    private readonly List<(int State, int Channel, double Rate)> refusals = [];
    private readonly double[] law;

    public WholeChain(Network network, int buffer, Workload workload)
    {
        this.network = network;
        this.buffer = buffer;
        scenario = new Scenario(network, workload, unit: LoadUnit.Rate);
        Number([.. network.Channels.Select(_ => "")]);
        for (int state = 0; state < states.Count; state++)
        {
            Explore(state);
        }

        law = [.. states.Select(_ => 1.0)];
        double change = 1;
        while (change > 1e-13)
        {
            change = Sweep();
        }

        double total = law.Sum();
        law = Array.ConvertAll(law, weight => weight / total);
    }

    public double Throughput =>
        Enumerable
            .Range(0, network.Channels.Length)
            .Where(channel => network.Channels[channel].To >= network.FirstSink)
            .Sum(Utilization);

    public double Utilization(int channel) => states.Zip(law).Sum(one => one.First[channel] == "" ? 0 : one.Second);

    public double MeanQueue(int channel) => states.Zip(law).Sum(one => one.First[channel].Length * one.Second);

    public double Lost(int channel) =>
        refusals.Where(one => one.Channel == channel).Sum(one => law[one.State] * one.Rate);

    private double Sweep()
    {
        double change = 0;
        for (int state = 0; state < law.Length; state++)
        {
            double flow = 0;
            foreach ((int from, double rate) in entering[state])
            {
                flow += law[from] * rate;
            }

            // Damped, since plain sweeps can cycle.
            double next = (0.9 * flow / leaving[state]) + (0.1 * law[state]);
            change = Math.Max(change, Math.Abs(1 - (next / law[state])));
            law[state] = next;
        }

        return change;
    }

    private void Explore(int state)
    {
        for (int source = 0; source < network.SourceCount; source++)
        {
            double load = scenario.Loads[source].ToDouble();
            foreach (Destination destination in load > 0 ? scenario.DestinationsOf(source) : [])
            {
                int channel = Towards(source, destination.Sink);
                if (scenario.Working[channel])
                {
                    Send(state, [.. states[state]], channel, destination.Sink, load * destination.Chance.ToDouble());
                }
            }
        }

        for (int channel = 0; channel < network.Channels.Length; channel++)
        {
            string[] next = [.. states[state]];
            if (next[channel] != "")
            {
                int sink = next[channel][0] - 'a';
                next[channel] = next[channel][1..];
                Send(state, next, channel, sink, rate: 1);
            }
        }
    }

    private void Send(int state, string[] next, int channel, int sink, double rate)
    {
        int node = network.Channels[channel].To;
        if (node < network.FirstSink && scenario.Working[Towards(node, sink)])
        {
            int queue = Towards(node, sink);
            if (next[queue].Length < buffer)
            {
                next[queue] += (char)('a' + sink);
            }
            else
            {
                refusals.Add((state, queue, rate));
            }
        }

        int to = Number(next);
        if (to != state)
        {
            entering[to].Add((state, rate));
            leaving[state] += rate;
        }
    }

    private int Towards(int node, int sink) =>
        network.Directions[node].Single(direction => network.SinkSets[direction.SinkSet].Contains(sink)).Channels[0];

    private int Number(string[] queues)
    {
        string key = string.Join('|', queues);
        if (numbers.TryAdd(key, states.Count))
        {
            states.Add(queues);
            entering.Add([]);
            leaving.Add(0);
        }

        return numbers[key];
    }
}
