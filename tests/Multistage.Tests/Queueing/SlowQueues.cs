using Multistage.Queueing;

namespace Multistage.Tests.Queueing;

/// <summary>The rules of docs/queueing.md, followed word for word with a calendar, at service rate 1.</summary>
internal sealed class SlowQueues
{
    private readonly RoutedCase wiring;
    private readonly QueueingSwitches switches;
    private readonly double load;
    private readonly Random random = new(1);
    private readonly PriorityQueue<int, double> calendar = new();

    // By channel: its queue, the packet that it holds, and a number that rises along every path.
    private readonly Fifo[] queueOf;
    private readonly Parcel[] held;
    private readonly int[] ranks;

    // Channels whose served packets wait for room, oldest first.
    private readonly List<int> blocked = [];
    private double now;
    private double delay;
    private int delivered;

    public SlowQueues(RoutedCase wiring, QueueingSwitches switches, double load)
    {
        (this.wiring, this.switches, this.load) = (wiring, switches, load);
        held = new Parcel[wiring.Channels.Length];
        queueOf = new Fifo[held.Length];
        ranks = [.. wiring.Channels.Select(channel => Rank(channel.From, channel.To))];
        foreach (int channel in wiring.Working)
        {
            int[] bundle = wiring.Bundle(channel);
            queueOf[channel] = queueOf[bundle[0]] ?? new(bundle);
        }
    }

    /// <summary>Offers so many more packets. The mean packets in a queue are listed by its first channel.</summary>
    public (double Delay, double Loss, double[] Lengths) Run(int packets)
    {
        (delay, delivered) = (0, 0);
        double[] lengths = new double[held.Length];
        for (int packet = 0; packet < packets; packet++)
        {
            double arrival = now + (Exponential() / load / wiring.Weights.Length);
            while (calendar.TryPeek(out _, out double end) && end <= arrival)
            {
                now = end;
                FinishAllThatEnd();
            }

            // Poisson arrivals see time averages.
            now = arrival;
            Array.ForEach(wiring.Working, channel => lengths[channel] += (double)queueOf[channel].Length / packets);
            Emit(random.Next(wiring.Weights.Length));
        }

        return (delay / delivered, 1 - ((double)delivered / packets), lengths);
    }

    private int Rank(string from, string to)
    {
        if (!wiring.Network.IsFolded)
        {
            return wiring.Channels.Where(c => c.To == from).Take(1).Sum(c => Rank(c.From, c.To) + 1);
        }

        return Level(to) > Level(from) ? Level(from) : 10 - Level(from);

        static int Level(string node) => node[0] == 's' ? SmallFolded.Level(node) : 0;
    }

    private double Exponential() => -Math.Log(1 - random.NextDouble());

    private int OneOf(int[] some) => some[random.Next(some.Length)];

    private int[] Next(int channel, Parcel parcel) => wiring.Toward(wiring.Channels[channel].To, parcel.Sink);

    private int Room(Fifo queue) => (switches.Buffer * queue.Channels.Length) - queue.Length ?? queue.Channels.Length;

    private void Emit(int source)
    {
        int[] weights = wiring.Weights[source];
        var parcel = new Parcel(OneOf([.. weights.SelectMany((weight, sink) => Enumerable.Repeat(sink, weight))]), now);
        if (wiring.Toward($"i{source}", parcel.Sink) is [_, ..] own)
        {
            _ = TryPass(OneOf(own), parcel);
        }
    }

    private void FinishAllThatEnd()
    {
        List<int> ending = [];
        while (calendar.TryPeek(out _, out double end) && end == now)
        {
            ending.Add(calendar.Dequeue());
        }

        foreach (int channel in ending.OrderByDescending(Turn))
        {
            if (TryPass(channel, held[channel]) || switches.WhenFull == WhenFull.Drop)
            {
                Vacate(channel);
            }
            else
            {
                blocked.Add(channel);
            }
        }

        double Turn(int channel) =>
            random.NextDouble() + (Next(channel, held[channel]) is [int next, ..] ? ranks[next] : 99);
    }

    /// <summary>False if there is a way on, but no room.</summary>
    private bool TryPass(int channel, Parcel parcel)
    {
        if (wiring.Channels[channel].To[0] == 'o')
        {
            delivered++;
            delay += now - parcel.Born;
        }

        int[] next = Next(channel, parcel);
        Fifo[] places =
        [
            .. next.Select(one => queueOf[one]).Distinct().SelectMany(one => Enumerable.Repeat(one, Room(one))),
        ];
        if (places is [])
        {
            return next is [];
        }

        Fifo queue = places[random.Next(places.Length)];
        queue.Length++;
        queue.Waiting.Enqueue(parcel);
        StartService(queue);
        return true;
    }

    private void StartService(Fifo queue)
    {
        int[] free = Array.FindAll(queue.Channels, channel => held[channel] is null);
        if (free.Length > 0 && queue.Waiting.TryDequeue(out Parcel parcel))
        {
            int channel = OneOf(free);
            held[channel] = parcel;
            calendar.Enqueue(channel, now + (switches.Service == ServiceTime.Fixed ? 1 : Exponential()));
        }
    }

    private void Vacate(int channel)
    {
        held[channel] = null;
        queueOf[channel].Length--;
        StartService(queueOf[channel]);
        int first = blocked.FindIndex(waiter => Next(waiter, held[waiter]).Contains(channel));
        if (first >= 0)
        {
            int waiter = blocked[first];
            blocked.RemoveAt(first);
            Assert.True(TryPass(waiter, held[waiter]));
            Vacate(waiter);
        }
    }

    private sealed record Parcel(int Sink, double Born);

    private sealed class Fifo(int[] channels)
    {
        public int[] Channels => channels;

        public Queue<Parcel> Waiting { get; } = [];

        public int Length { get; set; }
    }
}
