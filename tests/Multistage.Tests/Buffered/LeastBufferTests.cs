using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Buffered;

public class LeastBufferTests
{
    private static readonly SolveOptions Chain = new() { Method = Method.Chain };

    [Fact]
    public void TheLeastBufferIsThatOfTheSystem()
    {
        BufferSize size = Network.Family("omega:64").LeastBuffer(Fraction.Of(1, 10_000), workload: At("0.8"));
        Assert.Equal(17, size.Buffer.Value);
        Assert.InRange(size.Analysis.Loss.Value.Value, 0, 1e-4);
    }

    [Fact]
    public void ASizeWithinTheModelsErrorIsInDoubt()
    {
        // With 8 places the system loses 6.2e-6, and the model less than 6e-6.
        BufferSize size = Network.Family("omega:64").LeastBuffer(Fraction.Of(6, 1_000_000), workload: At("0.5"));
        Assert.Equal((8, 9), (size.Buffer.Low, size.Buffer.High));
        Assert.StartsWith("The refined model cannot tell 8 from 9", size.Notes.First(note => note.Contains("tell")));
    }

    // Two sources that never send, or never pause, twice running. All their packets meet in one queue.
    [Theory]
    [InlineData(1, "1/10", "0")]
    [InlineData(2, "2/3", "1/4")]
    public void RegularBurstsReachTheFloorWithTwoPlaces(int burst, string load, string floor)
    {
        var switches = new BufferedSwitches { Buffer = 1, Burst = burst };
        Workload workload = At(load) with { Destinations = Destinations.From(hotSpot: 1) };
        Network network = Network.Family("crossbar:2");
        Assert.Equal(2, network.LeastBuffer(Fraction.Parse(floor), switches, workload).Buffer.Exact);
        Assert.Equal(2, network.LeastBuffer(Fraction.Parse(floor), switches, workload, Chain).Buffer.Exact);
    }

    [Fact]
    public void TheChainsOfASearchShareTheBudget()
    {
        SolveOptions tight = Chain with { Budget = new() { Operations = 1e8 } };
        LimitException error = Assert.ThrowsAny<LimitException>(() =>
            Network.Family("crossbar:2").LeastBuffer(0, null, At("1/2"), tight)
        );
        Assert.Contains("where the loss is still", error.Message);
    }

    [Fact]
    public void AnExactLossDecidesATie()
    {
        Fraction loss = 1 - Fraction.Of(115163, 143872);
        Network network = Network.Family("omega:4");
        Assert.Equal(2, network.LeastBuffer(loss).Buffer.Exact);
        Assert.Equal(3, network.LeastBuffer(loss - Fraction.Of(1, 1L << 60)).Buffer.Exact);
    }

    [Theory]
    [InlineData(Method.Simulate)]
    [InlineData(Method.Chain)]
    public void OtherMethodsFindTheSameSize(Method method)
    {
        // At load 1 a switch loses 1/(4 b).
        BufferSize size = Network
            .Family("crossbar:2")
            .LeastBuffer(Fraction.Of(1, 10), options: new() { Method = method });
        Assert.Equal((3, method), (size.Buffer.Value, size.Method));
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Simulate)]
    public void ALossThatNoBufferPreventsIsRefused(Method method)
    {
        Workload workload = At("1/2") with { Failed = ["s2_1"] };
        InputException error = Assert.Throws<InputException>(() =>
            Network.Family("omega:16").LeastBuffer(Fraction.Of(1, 10), null, workload, new() { Method = method })
        );
        Assert.Contains("lose at least 0.125 of the packets", error.Message);
    }

    private static Workload At(string load) => new() { Load = Fraction.Parse(load) };
}
