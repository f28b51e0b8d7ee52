using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>All clocks are exponential, so the next event is drawn from their rates and needs no calendar.</summary>
internal sealed class ExponentialSimulator : PacketSimulator
{
    private readonly double arrivals;

    // The first `busy` of these are serving, in no order.
    private readonly int[] serving;
    private int busy;

    public ExponentialSimulator(PacketPlan plan, RandomStream seed)
        : base(plan, seed)
    {
        arrivals = plan.Arrivals;
        serving = new int[ServerCount];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double ServeUntilArrival(Span<double> counters)
    {
        while (busy > 0)
        {
            // Each busy server finishes at rate 1.
            double eventRate = arrivals + busy;
            Now += Exponential() / eventRate;
            double pick = Random.NextDouble() * eventRate;
            if (pick >= busy)
            {
                return 0;
            }

            int server = serving[(int)pick];
            busy--;
            serving[(int)pick] = serving[busy];
            Finish(server, counters);
        }

        return Exponential() / arrivals;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Schedule(int server)
    {
        serving[busy] = server;
        busy++;
    }
}
