using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>A question with all but its buffer, which a search varies.</summary>
internal interface IUnsizedQueues
{
    bool IsSymbolic { get; }

    /// <summary>Whether any packet comes to a queue.</summary>
    bool CanOverflow { get; }

    bool HasModel { get; }

    QueueingAnalysis Analyze(int places, SolveOptions options);

    /// <summary>By a model that is quick at any size.</summary>
    QueueingAnalysis WithPoissonLinks(int places, SolveOptions options);

    PacketPlan Plan(int places);

    /// <summary>A lower bound on the loss with any buffer.</summary>
    double LeastLoss();
}

/// <summary>The paper's network.</summary>
internal sealed class UnsizedDelta(QueueingNetwork network) : IUnsizedQueues
{
    public bool IsSymbolic => !network.IsNumeric;

    public bool CanOverflow => !network.ArrivalRate.IsZero;

    public bool HasModel => true;

    public QueueingAnalysis Analyze(int places, SolveOptions options) =>
        (network with { Buffer = places }).Analyze(options);

    public QueueingAnalysis WithPoissonLinks(int places, SolveOptions options) => Analyze(places, options);

    public PacketPlan Plan(int places) => PacketPlan.Of(network with { Buffer = places });

    public double LeastLoss() => Math.Max(0, (1 - (1 / network.Utilization)).ToDouble());
}

/// <summary>Any wiring.</summary>
internal sealed class UnsizedWiring(Network network, QueueingSwitches switches, Workload workload, long seed)
    : IUnsizedQueues
{
    private readonly PacketSystem smallest = new(network, switches with { Buffer = 1 }, workload, seed);

    public bool IsSymbolic => smallest.IsSymbolic;

    public bool CanOverflow => new StationPlan(smallest) is { IsIdle: false } plan && plan.Queues.Any();

    public bool HasModel => StationModels.Obstacle(smallest) is null;

    public QueueingAnalysis Analyze(int places, SolveOptions options) =>
        network.AnalyzeQueueing(switches with { Buffer = places }, workload, options);

    public QueueingAnalysis WithPoissonLinks(int places, SolveOptions options) =>
        network.AnalyzeQueueing(
            switches with
            {
                Buffer = places,
                Variant = QueueingVariant.Conserving,
            },
            workload,
            options
        );

    public PacketPlan Plan(int places)
    {
        PacketSimulation.Check(smallest);
        return PacketPlan.Of(new PacketSystem(network, switches with { Buffer = places }, workload, seed));
    }

    public double LeastLoss()
    {
        // Packets that are held back can take other channels than the mean flows do.
        if (smallest.Switches.Blocks && smallest.Queues.Any(site => site.Channels.Length > 1))
        {
            return 0;
        }

        Scenario scenario = smallest.Scenario;
        return LossBound.Of(
            scenario,
            MeanFlows.Of<Real>(scenario, smallest.LoadsInServices(), scenario.OwnDestinations)
        );
    }
}
