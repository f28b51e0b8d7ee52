using System.Text.Json;
using Multistage.Deflection;

namespace Multistage.Tests.Deflection;

/// <summary>The simulator of the network with a queue at each port.</summary>
public class PortQueueTests
{
    [Theory]
    [InlineData(1, 2, 4, 1, 1)]
    [InlineData(2, 4, 8, 1, 1)]
    [InlineData(3, 4, 3, 2, 2)]
    [InlineData(2, 8, 4, 1, 1)]
    public void ItAgreesWithANaiveSimulator(int stages, int width, int outstanding, int processor, int memory)
    {
        JsonElement run = Tool.Json(
            $"deflection --stages {stages} --width {width} --outstanding {outstanding} "
                + $"--processor-time {processor} --memory-time {memory} "
                + "--variant no-deflection --method simulate --cycles 100000"
        )[0];
        (double response, double throughput, double utilization) = Naively(
            new(stages, width),
            outstanding,
            processor,
            memory
        );
        Near.Relative(response, run.Value("response_time"), 0.015);
        Near.Relative(throughput, run.Value("throughput"), 0.015);
        Near.Relative(utilization, run.Value("port_utilization"), 0.015);
    }

    [Fact]
    public void EveryPacketTakesAShortestPathUnderFullLoad()
    {
        // The mean distance of the 3 by 8 loop is 75/24, and it has 48 ports.
        JsonElement run = Tool.Json(
            "deflection --stages 3 --width 8 --outstanding 8 --variant no-deflection --method simulate"
        )[0];
        Near.Relative(2 * 75.0 / 24, 48 * run.Value("port_utilization") / run.Value("throughput"), 0.005);
    }

    [Fact]
    public void GivingWayIsRefused()
    {
        Printed printed = Tool.Run("deflection --stages 3 --width 8 --variant no-deflection --give-way");
        Assert.Equal(2, printed.Status);
        Assert.Contains(
            "--give-way does not go with --variant no-deflection",
            printed.Errors,
            StringComparison.Ordinal
        );
    }

    /// <summary>
    /// Every processor, memory and port is a queue with a server. What is served in one cycle is placed in the next.
    /// </summary>
    private static (double Response, double Throughput, double Utilization) Naively(
        ShuffleLoop loop,
        int outstanding,
        int processorTime,
        int memoryTime
    )
    {
        const int Warmup = 1000;
        const int Cycles = 40_000;
        const int Processor = 2;
        const int Memory = 3;
        var random = new Random(1);
        Queue<Packet>[][] queues =
        [
            .. Enumerable.Range(0, loop.Nodes).Select(_ => new Queue<Packet>[] { [], [], [], [] }),
        ];
        List<Packet> moving =
        [
            .. Enumerable
                .Range(0, loop.Nodes * outstanding)
                .Select(i => i % loop.Nodes)
                .Select(node => new Packet(node, node, node, IsReply: true, -Warmup)),
        ];
        int[] served = new int[loop.Nodes];
        double replies = 0;
        double waited = 0;
        double hops = 0;
        for (int cycle = -Warmup; cycle < Cycles; cycle++)
        {
            if (cycle == 0)
            {
                replies = 0;
                waited = 0;
                hops = 0;
            }

            foreach (Packet packet in moving.OrderBy(_ => random.Next()))
            {
                int server = packet.IsReply ? Processor : Memory;
                queues[packet.At][packet.At == packet.Target ? server : ShorterPort(packet)].Enqueue(packet);
                if (packet.At == packet.Target && packet.IsReply)
                {
                    replies++;
                    waited += cycle - packet.IssuedAt;
                }
            }

            moving.Clear();
            for (int node = 0; node < loop.Nodes; node++)
            {
                for (int port = 0; port < 2; port++)
                {
                    if (queues[node][port].TryDequeue(out Packet sent))
                    {
                        moving.Add(sent with { At = loop.Next(node, port) });
                        hops++;
                    }
                }

                if (random.Next(processorTime) == 0 && queues[node][Processor].TryDequeue(out _))
                {
                    moving.Add(new(node, node, random.Next(loop.Nodes), IsReply: false, cycle + 1));
                }

                bool isServing = queues[node][Memory].Count > 0;
                served[node] += isServing ? 1 : 0;
                if (isServing && served[node] % memoryTime == 0)
                {
                    Packet request = queues[node][Memory].Dequeue();
                    moving.Add(request with { Target = request.Owner, IsReply = true });
                }
            }
        }

        return (waited / replies, replies / Cycles, hops / Cycles / (2 * loop.Nodes));

        int ShorterPort(Packet packet)
        {
            int byFirst = loop.Distance(loop.Next(packet.At, 0), packet.Target);
            int bySecond = loop.Distance(loop.Next(packet.At, 1), packet.Target);
            return byFirst == bySecond ? random.Next(2) : Convert.ToInt32(bySecond < byFirst);
        }
    }

    private readonly record struct Packet(int Owner, int At, int Target, bool IsReply, int IssuedAt);
}
