using System.Text.Json;
using Multistage.Algebra;
using Multistage.Networks;
using Multistage.Tests.Typesetting;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Pictures;

public class DrawingTests
{
    private static readonly string[] Names = ["<b>&amp;</b>", "=1+\"2\"'", @"\input{x}$%#", "a_{b}^{c}];", "中é"];

    private static readonly string Awkward = JsonSerializer.Serialize(
        new
        {
            links = new Dictionary<string, string[]>
            {
                [Names[0]] = [Names[2]],
                [Names[1]] = [Names[2]],
                [Names[2]] = [Names[3], Names[4]],
            },
        }
    );

    [Theory]
    [InlineData(Method.Float, 1e-12)]
    [InlineData(Method.Simulate, 0.02)]
    public void EachChannelIsAsBusyAsItsOwnPmfSays(Method method, double tolerance)
    {
        Network network = Network.Family("paired:8");
        var conditions = new Conditions
        {
            Load = Fraction.Parse("3/4"),
            HotSpot = Fraction.Parse("0.3"),
            Failed = ["s2_1", "i0:s1_0"],
        };
        double[] busy = ChannelUse
            .Of(new Scenario(network, conditions.ToWorkload()), new SolveOptions { Method = method })
            .Busy;
        Assert.All(Enumerable.Range(0, network.Channels.Length), channel =>
            Assert.Equal(
                network.Pmf([PartNames.Of(network, channel)], conditions).Probabilities[1].Value.Value,
                busy[channel],
                tolerance
            )
        );
    }

    [Theory]
    [InlineData("paired:8 --load 1/2", "exact equations")]
    [InlineData("paired:8 --pattern tornado", "simulated")]
    [InlineData("random:64 --load 1/2", "simulated")]
    [InlineData("paired:8 --fail s2_1", "failed")]
    public void TheKeySaysWhatIsShown(string arguments, string words) =>
        Assert.Contains(PlotTests.Texts(Tool.Run($"network {arguments} --format svg").Output), text =>
            text.Contains(words)
        );

    [Theory]
    [InlineData("delta:1024 --format svg", 3, "channels to draw")]
    [InlineData("delta:4 --load p --format svg", 2, "a number for p")]
    [InlineData("delta:4 --load 0,1 --format svg", 2, "one set of conditions")]
    [InlineData("delta:4 --fail s1_0", 2, "only in a drawing")]
    public void WhatCannotBeDrawnIsRefused(string arguments, int status, string reason)
    {
        Printed printed = Tool.Run($"network {arguments}");
        Assert.Equal((status, ""), (printed.Status, printed.Output));
        Assert.Contains(reason, printed.Errors);
    }

    [Fact]
    public void NamesStayTextInSvg()
    {
        using var scratch = new Scratch();
        Assert.Equal(Names.Order(), PlotTests.Texts(Tool.Run("network - --format svg", Awkward).Output).Order());
        Tool.Run($"analyze - --plot '{scratch["sinks.svg"]}'", Awkward);
        Assert.Contains(Names[3], PlotTests.Texts(File.ReadAllText(scratch["sinks.svg"]).Replace("\u200B", "")));
    }

    [ExternalFact("pdflatex")]
    public void TikzCompilesWhateverTheNames() =>
        Pdflatex.Accepts(Tool.Run($"network - --format tikz --load 1/2 --fail {Names[4]}", Awkward).Output);
}
