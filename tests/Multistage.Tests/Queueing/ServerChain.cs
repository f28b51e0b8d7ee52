namespace Multistage.Tests.Queueing;

/// <summary>
/// The Markov chain of a few queues with exponential servers, written from the rules alone, as the simulator's oracle.
/// </summary>
/// <param name="rates">By queue, its Poisson arrivals.</param>
/// <param name="next">By queue and server, the queues that its packets go to with equal chances; none for a sink.</param>
/// <param name="buffer">The places for each server.</param>
/// <param name="blocks">Whether a served packet waits for room.</param>
internal sealed class ServerChain(double[] rates, int[][][] next, int buffer, bool blocks)
{
    /// <summary>The mean packets in each queue, and the mean servers of each that hold one.</summary>
    public (double[] Lengths, double[] Holding) Solve()
    {
        List<State> states = [new(new int[rates.Length], [], [])];
        Dictionary<string, int> numbers = new() { [states[0].Key] = 0 };
        List<(int From, int To, double Rate)> moves = [];
        for (int from = 0; from < states.Count; from++)
        {
            foreach ((State state, double rate) in Moves(states[from]))
            {
                if (numbers.TryAdd(state.Key, states.Count))
                {
                    states.Add(state);
                }

                moves.Add((from, numbers[state.Key], rate));
            }
        }

        double[] law = Stationary(states.Count, moves);
        return (
            Means((state, queue) => state.Lengths[queue]),
            Means((state, queue) => state.Held.Count(s => s.Queue == queue))
        );

        double[] Means(Func<State, int, int> count) =>
            [.. rates.Select((_, queue) => states.Select((state, i) => law[i] * count(state, queue)).Sum())];
    }

    private double[] Stationary(int states, List<(int From, int To, double Rate)> moves)
    {
        const int Steps = 3000;
        double fastest = rates.Sum() + next.Sum(servers => servers.Length);
        double[] law = new double[states];
        law[0] = 1;
        for (int step = 0; step < Steps; step++)
        {
            double[] before = [.. law];
            foreach ((int from, int to, double rate) in moves)
            {
                law[from] -= before[from] * rate / fastest;
                law[to] += before[from] * rate / fastest;
            }
        }

        return law;
    }

    private List<(State, double)> Moves(State state)
    {
        List<(State, double)> moves = [];
        for (int queue = 0; queue < rates.Length; queue++)
        {
            moves.AddRange(rates[queue] > 0 ? Enter(state, queue, rates[queue]) : []);
        }

        foreach (Server server in state.Held.Except(state.Blocked.Select(waiter => waiter.Server)))
        {
            int[] targets = next[server.Queue][server.Number];
            moves.AddRange(targets is [] ? Leave(state, server, 1) : []);
            foreach (int target in targets)
            {
                double rate = 1.0 / targets.Length;
                moves.AddRange(
                    blocks && IsFull(state, target)
                        ? [(state with { Blocked = [.. state.Blocked, (server, target)] }, rate)]
                        : Move(state, server, target, rate)
                );
            }
        }

        return moves;
    }

    private bool IsFull(State state, int queue) => state.Lengths[queue] == buffer * next[queue].Length;

    private IEnumerable<(State, double)> Move(State state, Server server, int target, double rate) =>
        Enter(state, target, rate).SelectMany(move => Leave(move.State, server, move.Rate));

    private IEnumerable<(State State, double Rate)> Enter(State state, int queue, double rate)
    {
        if (IsFull(state, queue))
        {
            return [(state, rate)];
        }

        State longer = state.Plus(queue, 1);
        Server[] free = [.. next[queue].Select((_, number) => new Server(queue, number)).Except(state.Held)];
        return free is []
            ? [(longer, rate)]
            : free.Select(server => (longer with { Held = [.. state.Held, server] }, rate / free.Length));
    }

    private IEnumerable<(State, double)> Leave(State state, Server server, double rate)
    {
        State shorter = state.Plus(server.Queue, -1);
        if (shorter.Lengths[server.Queue] < next[server.Queue].Length)
        {
            shorter = shorter with { Held = [.. state.Held.Except([server])] };
        }

        int first = Array.FindIndex(state.Blocked, waiter => waiter.Target == server.Queue);
        if (first < 0)
        {
            return [(shorter, rate)];
        }

        State unblocked = shorter with { Blocked = [.. state.Blocked.Where((_, i) => i != first)] };
        return Move(unblocked, state.Blocked[first].Server, server.Queue, rate);
    }

    private sealed record Server(int Queue, int Number);

    private sealed record State(int[] Lengths, Server[] Held, (Server Server, int Target)[] Blocked)
    {
        public string Key =>
            string.Join(',', Lengths)
            + string.Concat(Held.Select(server => $"{server}").Order())
            + string.Concat(Blocked.OrderBy(waiter => waiter.Target));

        public State Plus(int queue, int packets) =>
            this with
            {
                Lengths = [.. Lengths.Select((length, i) => i == queue ? length + packets : length)],
            };
    }
}
