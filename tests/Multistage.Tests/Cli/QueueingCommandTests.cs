using System.Text.Json;
using System.Text.Json.Nodes;

namespace Multistage.Tests.Cli;

public class QueueingCommandTests
{
    private static readonly Dictionary<string, string> Throughputs = JsonNode
        .Parse(File.ReadAllText(Repository.File("tests/data/reference/switches.json")))["exact"]
        .AsArray()
        .Where(entry => ((string)entry["command"]).StartsWith("queueing ", StringComparison.Ordinal))
        .ToDictionary(entry => (string)entry["command"], entry => (string)entry["throughput"]);

    public static TheoryData<string> References => [.. Throughputs.Keys];

    [Theory]
    [MemberData(nameof(References))]
    public void ReferencesAreMetExactlyAndBySimulation(string command)
    {
        JsonElement run = Tool.Json(command)[0];
        Assert.Equal(Throughputs[command], run.Exact("throughput"));
        string simulated = command.Replace("exact", "simulate --cycles 200000 --confidence 0.999");
        JsonElement estimate = Tool.Json(simulated)[0].Result("throughput");
        Assert.InRange(
            run.Value("throughput"),
            estimate.GetProperty("low").GetDouble(),
            estimate.GetProperty("high").GetDouble()
        );
    }

    [Theory]
    [InlineData("omega:8 --load 3/2 --variant conserving", "--stages 3 --arrival-rate 3/2")]
    [InlineData("omega:9,radix=3 --load 1/2 --flow published", "--radix 3 --stages 2 --load 1/2 --variant published")]
    [InlineData("omega:4", "--stages 2 --arrival-rate 1 --variant refined")]
    [InlineData("omega:4 --load 1/2 --hot-spot 1/2", "--stages 2 --load 1/2 --hot-spot 1/2")]
    public void OneQuestionHasOneAnswer(string wired, string sized) =>
        Assert.Equal(
            Tool.Json($"queueing {sized} --buffer 2")[0].Exact("loss"),
            Tool.Json($"queueing {wired} --buffer 2")[0].Exact("loss")
        );

    [Fact]
    public void RatesFromAFileMayPassOne()
    {
        // The first output gets 5/2, and with one place loses 5/7 of that.
        JsonElement run = Tool.Json("queueing crossbar:2 --buffer 1 --traffic-rates -", "2,0\n1/2,0\n")[0];
        Assert.Equal("5/7", run.Exact("loss"));
        Assert.Equal(2, run.Table("queues").Length);
    }

    // An M/M/1/L queue loses 1/(L + 1) at rho = 1, and 1/(2^(L+1) - 1) at rho = 1/2.
    [Theory]
    [InlineData("--load 1 --max-loss 1/4", 3)]
    [InlineData("--load 1 --max-loss 0.2499", 4)]
    [InlineData("crossbar:2 --load 1/2 --max-loss 1/127", 6)]
    [InlineData("crossbar:2 --load 1/2 --max-loss 0.02 --method simulate", 5)]
    [InlineData("--load 1/2 --max-loss 0.02 --method simulate", 5)]
    [InlineData("crossbar:2 --load 1 --max-loss 0.3 --service fixed", 2)]
    [InlineData("omega:4 --load 0 --max-loss 0 --service fixed", 1)]
    public void TheLeastBufferIsFound(string arguments, int buffer) =>
        Assert.Equal(buffer, Tool.Json($"queueing {arguments}")[0].Value("buffer"));

    [Theory]
    [InlineData("queueing", "exact")]
    [InlineData("queueing", "simulate")]
    [InlineData("buffered", "auto")]
    [InlineData("buffered", "chain")]
    public void WeightsThatAreAllZeroAreRefused(string command, string method)
    {
        string line = $"{command} crossbar:2 --buffer 2 --load 0 --traffic-matrix - --method {method}";
        Assert.Contains("every destination has the weight 0", Tool.Run(line, "0,0\n0,0\n").Errors);
    }

    // Only the way to x carries packets that arrive.
    [Theory]
    [InlineData("a,x", "--buffer 2", 0)]
    [InlineData("a,x a,s s,t t,y", "--buffer 2 --fail t", 0)]
    [InlineData("a,x a,s s,y", "--buffer inf --traffic y=0", 0)]
    [InlineData("a,s s,x s,t t,y", "--buffer 1 --service fixed --when-full block --traffic y=0", 1)]
    public void ADelayIsCertainByThePathsThatDeliver(string channels, string arguments, int delay)
    {
        string command = $"queueing - {arguments} --method simulate --budget 1e8";
        JsonElement run = Tool.Json(command, $"from,to {channels}".Replace(' ', '\n'))[0];
        Assert.Equal(delay, run.Result("delay").GetProperty("high").GetDouble());
        Assert.Equal(delay, run.Result("latency_p99").GetProperty("high").GetDouble());
        Assert.Equal(0, run.Result("waiting").GetProperty("high").GetDouble());
    }

    [Fact]
    public void PacketsThatMeetNoQueueAreSurelyNotLost()
    {
        const string Command = "queueing - --buffer 1 --traffic y=0 --method simulate";
        JsonElement run = Tool.Json(Command, "from,to\na,x\na,s\ns,y\n")[0];
        Assert.Equal(0, run.Result("loss").GetProperty("high").GetDouble());
    }

    // The first stage is always busy, so the second is M/M/1/L at rho = 1, and the loss is 1/2 + 1/(2 (L + 1)).
    [Fact]
    public void ASimulatedLossThatNearsItsFloorSlowlyHasNotStalled()
    {
        JsonElement run = Tool.Json("queueing omega:4 --load 2 --max-loss 0.505 --method simulate --cycles 400000")[0];
        JsonElement buffer = run.Result("buffer");
        Assert.InRange(99, buffer.GetProperty("low").GetDouble(), buffer.GetProperty("high").GetDouble());
    }

    [Theory]
    [InlineData("omega:4 --buffer inf --load 1/2 --when-full block", "--when-full")]
    [InlineData("omega:4 --buffer inf --load 1/2 --variant published", "--variant")]
    [InlineData("omega:4 --buffer inf --load 1/2 --flow published", "--flow")]
    [InlineData("omega:4 --buffer 2 --service fixed --variant refined --cycles 1000", "--variant")]
    public void AnIdleOptionGetsANote(string arguments, string option) =>
        Assert.Contains($"{option} has no effect", Tool.Run($"queueing {arguments}").Output);

    [Theory]
    [InlineData("omega:4", 2, "--buffer is needed")]
    [InlineData("--buffer 2 --service fixed", 2, "--arrival-rate is needed")]
    [InlineData("omega:4 --buffer 2 --load -1", 2, "--load must")]
    [InlineData("omega:4 --buffer 2 --load 1 --arrival-rate 1", 2, "--load is another name for --arrival-rate")]
    [InlineData("omega:4 --buffer 2 --flow published --variant refined", 2, "--flow is another name for --variant")]
    [InlineData("omega:4 --buffer 2 --stages 2", 2, "--stages does not go with the NETWORK 'omega:4'")]
    [InlineData("omega:4 --buffer 2 --time 1", 2, "--time does not go with the NETWORK")]
    [InlineData("--buffer 2 --load 1 --time 1 --service fixed", 2, "--time does not go with --service")]
    [InlineData("omega:4 --buffer b", 2, "--buffer must be a number or inf on a wiring, not 'b'")]
    [InlineData("omega:4 --buffer 2 --load p --service fixed", 2, "a simulation needs a number for p")]
    [InlineData("crossbar:2 --buffer 2 --service fixed --fail o0,o1", 2, "--fail leaves no path")]
    [InlineData("omega:4 --buffer 2 --service fixed --load 1e70", 3, "between 1e-60 and 1e60")]
    [InlineData("omega:4 --buffer 2 --max-loss 0.1", 2, "--max-loss finds the buffer")]
    [InlineData("omega:4 --load p --max-loss 0.1", 2, "--max-loss needs numbers")]
    [InlineData("omega:4 --max-loss 0", 2, "every finite buffer loses some packets")]
    [InlineData("--load 2 --max-loss 1/2", 2, "lose at least 0.5 of the packets")]
    [InlineData("omega:16 --load 1/2 --hot-spot 1/2 --max-loss 0.39", 2, "the loss levels off")]
    public void BadInputNamesItsCause(string arguments, int status, string message)
    {
        Printed printed = Tool.Run($"queueing {arguments}");
        Assert.Contains(message, printed.Errors);
        Assert.Equal(status, printed.Status);
    }
}
