namespace Multistage.Buffered;

/// <summary>What the searches for a buffer share in clocked networks.</summary>
internal abstract class ClockedSizeSearch(Fraction target, SolveOptions options)
    : SizeSearch<BufferedAnalysis>(target, options)
{
    protected override Quantity LossOf(BufferedAnalysis trial) => trial.Loss;

    protected BufferSize BySimulation(ClockedSystem system, Func<int> guess)
    {
        (Quantity places, BufferedAnalysis analysis, string verdict) = Simulate(
            CycleEstimator.PacketCost(system),
            guess
        );
        return Concluded(new BufferSize(places, analysis), analysis, [verdict]);
    }
}
