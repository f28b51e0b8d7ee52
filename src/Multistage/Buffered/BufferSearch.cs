namespace Multistage.Buffered;

/// <summary>
/// The least buffer for the paper's network. Its model answers for uniform traffic, and otherwise the simulator.
/// </summary>
internal sealed class BufferSearch(BufferedNetwork network, Fraction target, SolveOptions options)
    : ClockedSizeSearch(target, options)
{
    public BufferSize Find()
    {
        SharedLink[] links = network.Load.IsZero ? [] : SharedLinks.Of(network, Options.Sampling.Seed);
        if (links.Length == 0 || Target == 1)
        {
            return Sized(1);
        }

        RequireReachable(links);
        bool byModel = network.IsUniform && Options.Method != Method.Simulate;
        return byModel ? ByModel() : BySimulation(network.AsSystem(Options), Guess);

        int Guess() => network.IsUniform ? SizeSearch.Least(1, ModelMeets) : 1;
    }

    protected override CycleEstimator Estimator(int places, SolveOptions own) =>
        new(network with { Buffer = places }, own) { IsUndecided = IsUndecided };

    /// <summary>Whatever the buffer, a link carries at most a packet a cycle, and loses the rest.</summary>
    private void RequireReachable(SharedLink[] links)
    {
        Fraction offered = Scalars.Convert<Fraction>(network.Load * network.Ports);
        Fraction floor = links.GroupBy(link => link.Stage).Max(Overload) / offered;
        if (Target <= floor)
        {
            string reason = floor.IsZero
                ? "every finite buffer loses some packets"
                : $"overloaded links lose at least {Rounding.ToDecimal(floor, 6)} of the packets, whatever the buffer";
            throw new InputException("max-loss", $"cannot be met: {reason}");
        }

        RequireGoalInRange();

        static Fraction Overload(IEnumerable<SharedLink> stage) =>
            stage.Where(link => link.Rate > 1).Select(link => link.Count * (link.Rate - 1)).Total();
    }

    private BufferSize ByModel()
    {
        int places = SizeSearch.Least(1, ModelMeets);
        ModelRemarks.AddRange(RefinedRemarks.OnSize(network with { Buffer = places }, Goal, Options));
        return Sized(places);
    }

    /// <summary>A size that is beyond doubt, with its analysis by whatever method the options give.</summary>
    private BufferSize Sized(int places)
    {
        BufferedAnalysis analysis = (network with { Buffer = places }).Analyze(Options);
        return Concluded(new BufferSize(Quantity.Exactly(places), analysis), analysis, ModelRemarks);
    }

    private bool ModelMeets(int places)
    {
        BufferedNetwork sized = network with { Buffer = places };
        double loss = ChainReport.Loss(new StageChain<Real>(sized, Options).Queues()).Value;
        return Meets(places, loss, () => ChainReport.Loss(new StageChain<Fraction>(sized, Options).Queues()));
    }
}
