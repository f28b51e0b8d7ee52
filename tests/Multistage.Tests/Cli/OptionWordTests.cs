using Multistage.Cli;

namespace Multistage.Tests.Cli;

/// <summary>Which words are options, which are values and operands, and which mean infinity.</summary>
public class OptionWordTests
{
    private static readonly string[] Infinities = ["inf", "Inf", "Infinity", "oo", "∞", "INF", "+inf"];

    [Theory]
    [InlineData("eval -h*2", "-2*h")]
    [InlineData("eval -x", "-x")]
    [InlineData("eval -hx", "-hx")]
    [InlineData("eval -1/2", "-1/2")]
    [InlineData("eval --expand -h^2", "-h^2")]
    [InlineData("eval '--x * 3'", "3*x")]
    [InlineData("eval -- -h", "-h")]
    [InlineData("eval -- --x", "x")]
    public void AnOperandMayStartWithADash(string line, string value)
    {
        Printed printed = Tool.Run(line.Replace("eval", "eval --format json", StringComparison.Ordinal));
        Assert.Equal(value, printed.Runs[0].Exact("result"));
    }

    [Theory]
    [InlineData("eval -h")]
    [InlineData("eval x -h")]
    [InlineData("eval --help")]
    public void HelpIsStillHelp(string line) => Assert.Contains("Usage:", Tool.Run(line).Output);

    [Fact]
    public void NoOptionTakesAnotherForItsValue()
    {
        foreach (Verb verb in App.Verbs)
        {
            foreach (Setting setting in verb.Settings.Where(setting => setting.Kind != SettingKind.Flag))
            {
                foreach (string next in new[] { "--format", "--format=csv", "--help", "-h", "--" })
                {
                    var error = Assert.Throws<InputException>(() =>
                        App.Parse([verb.Name, setting.Option, next], Stream.Null)
                    );
                    Assert.StartsWith($"{setting.Name} needs a value", error.Message);
                }
            }
        }
    }

    [Theory]
    [InlineData("eval 1 --output --formt csv", "--output needs a value")]
    [InlineData("eval 1 --output= --format", "--output needs a value")]
    [InlineData("eval --x", "'--x' is not an option of eval")]
    public void AWordThatIsWrittenAsAnOptionIsNoValue(string line, string message)
    {
        Printed printed = Tool.Run(line);
        Assert.Equal(2, printed.Status);
        Assert.Contains(message, printed.Errors);
    }

    [Theory]
    [InlineData("--fail --x")]
    [InlineData("--fail=--load")]
    public void ANodeMayBeNamedLikeAnOption(string failure) =>
        Assert.Equal(
            "1",
            Tool.Json($"analyze - {failure}", "from,to\na,--x\na,--load\n--x,o\n--load,o\n")[0].Exact("success")
        );

    // Unlimited queues lose nothing, and two saturated stages give 2^3 / 4 (Harrison and Patel).
    [Theory]
    [InlineData("buffered --load 1/2 --buffer", "throughput", "1/2")]
    [InlineData("queueing --arrival-rate 1/2 --buffer", "delay", "2")]
    [InlineData("circuit --stages 2 --population", "throughput", "2")]
    public void EverySpellingOfInfinityIsTaken(string line, string result, string value)
    {
        Assert.All(Infinities, word => Assert.Equal(value, Tool.Json($"{line} {word}")[0].Exact(result)));
        Assert.All(Infinities, word => Assert.Equal(2, Tool.Run($"{line} -{word.TrimStart('+')}").Status));
    }

    [Theory]
    [InlineData("analyze crossbar:2 --load ")]
    [InlineData("analyze crossbar:2 --traffic o0=")]
    [InlineData("analyze crossbar:2 --budget ")]
    [InlineData("faults delta:4 --failure-rate ")]
    [InlineData("circuit --stages ")]
    [InlineData("buffered --buffer 2 --radix ")]
    [InlineData("queueing --buffer 2 --arrival-rate ")]
    [InlineData("queueing --buffer 2 --arrival-rate 1 --time ")]
    public void OtherOptionsMakeNoSymbolOfInfinity(string line)
    {
        foreach (string word in Infinities.Append("-oo").Append("-∞"))
        {
            Printed printed = Tool.Run(line + word);
            Assert.Equal(2, printed.Status);
            Assert.Contains($"cannot be '{word}'", printed.Errors);
        }
    }
}
