using System.Runtime.Intrinsics;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// By channel, the chance that it carries a message in a cycle, to the precision that a drawing needs.
/// </summary>
internal sealed record ChannelUse(double[] Busy) : Result
{
    // 16,384 cycles put a chance within 0.008 of its value 95 times in 100.
    private const int Batches = 32;

    public static ChannelUse Of(Scenario scenario, SolveOptions options)
    {
        if (scenario.IsSymbolic)
        {
            throw new InputException($"shading needs a number for {scenario.SymbolNames()}");
        }

        return new Problem<ChannelUse>(
            options,
            new(Method.Float, () => Solve(scenario, options), automatic: scenario.OwnDestinations is null),
            new(Method.Simulate, () => Simulate(scenario, options))
        ).Solve();
    }

    /// <summary>
    /// The working channels of each direction. A message picks among them evenly, so they are equally busy.
    /// </summary>
    private static int[][] Bundles(Scenario scenario)
    {
        IEnumerable<int[]> all = Enumerable.Range(0, scenario.Network.FirstSink).SelectMany(scenario.BundlesOf);
        return [.. all.Where(channels => channels.Length > 0)];
    }

    private static ChannelUse Spread(Network network, int[][] bundles, IEnumerable<double> chances)
    {
        double[] busy = new double[network.Channels.Length];
        foreach ((int[] bundle, double chance) in bundles.Zip(chances))
        {
            Array.ForEach(bundle, channel => busy[channel] = chance);
        }

        return new ChannelUse(busy);
    }

    private static ChannelUse Solve(Scenario scenario, SolveOptions options)
    {
        if (!scenario.Network.HasWholeShares)
        {
            throw new InputException(
                "method",
                "float shades by counting messages, but in this network their addresses matter: use simulate"
            );
        }

        if (scenario.OwnDestinations is not null)
        {
            throw new InputException(
                "method",
                "float shades only traffic that does not depend on the source: use simulate"
            );
        }

        var computation = new Computation(scenario.Network, options, "solving for every channel's load");
        var questions = new Questions(scenario, computation);
        int[][] bundles = Bundles(scenario);
        Solved[] loads = Array.ConvertAll(bundles, bundle => questions.Channels([bundle[0]]));
        int[] steps = [.. loads.Select(load => load.Step).Distinct()];
        Dictionary<int, Real[]> tables = FloatTables.Compute(computation, steps, options);
        int[] oneMessage = [1];
        return Spread(scenario.Network, bundles, loads.Select(load => load.At(tables[load.Step], oneMessage).Value));
    }

    private static ChannelUse Simulate(Scenario scenario, SolveOptions options)
    {
        const long Cycles = Batches * RandomLanes.Count;
        Network network = scenario.Network;
        var senders = Senders.Of(scenario);
        double operations = Cycles * AddressSimulator.Cost(network, network.SourceCount);
        options.Budget.Require("simulating every channel's load", operations);
        var simulator = new AddressSimulator(new AddressRoutes(scenario));
        var sending = new Vector512<ulong>[network.SourceCount];
        var channels = new Vector512<ulong>[network.Channels.Length];
        double[] messages = new double[channels.Length];
        for (int batch = 0; batch < Batches; batch++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var random = new RandomStream(options.Sampling.Seed, batch);
            senders.Draw(count: null, sending, ref random);
            simulator.Run(sending, channels, ref random);
            for (int channel = 0; channel < channels.Length; channel++)
            {
                messages[channel] += LaneCounts.Total(channels[channel]);
            }
        }

        int[][] bundles = Bundles(scenario);
        IEnumerable<double> chances = bundles.Select(bundle => bundle.Average(channel => messages[channel]) / Cycles);
        return Spread(network, bundles, chances) with { Samples = Cycles };
    }
}
