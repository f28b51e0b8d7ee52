using System.Text.Json;

namespace Multistage.Tests.Typesetting;

/// <summary>
/// No format passes off infinity or 0 as a number that no double holds. The digits are those of PARI/GP.
/// </summary>
public class RangeTests
{
    [Theory]
    [InlineData("numeric(exp(1000))", "1.97007111401705e434")]
    [InlineData("numeric(exp(-1000))", "5.07595889754946e-435")]
    [InlineData("0-numeric(exp(-740))", "-4.18873988004805e-322")]
    [InlineData("exp(-1000)", "5.0759588975494568e-435")]
    [InlineData("10^400/3", "3.3333333333333333e399")]
    [InlineData("0-1/10^400", "-1e-400")]
    public void EveryFormatHasTheNumber(string formula, string number)
    {
        Assert.Equal(number, Tool.Run($"eval {formula} --format csv").Output.Split('\n')[1].Split(',')[2]);
        Assert.Equal(number, Tool.Json($"eval {formula}")[0].Result("result").GetProperty("decimal").GetString());
        string power = number.Split('e')[1];
        Assert.Contains($"e{power}", Tool.Run($"eval {formula}").Output);
        Assert.Contains($"10^{{{power}}}", Tool.Run($"eval {formula} --format latex").Output);
        Assert.Contains($"10^{{{power}}}", Tool.Run($"eval {formula} --format markdown").Output);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("log(6)-log(2)-log(3)")]
    [InlineData("exp(-10^100)")]
    public void WhatCannotBeToldFromZeroGetsNoDecimal(string formula)
    {
        JsonElement result = Tool.Json($"eval {formula}")[0].Result("result");
        Assert.Equal(["exact", "value"], result.EnumerateObject().Select(member => member.Name));
    }

    [Fact]
    public void InputsAndTablesKeepTheirNumbersInCsv()
    {
        // One source that sends with chance p: the sink's mean is p, and its PMF is 1 - p, p.
        string[] row = Tool.Run("analyze crossbar:1 --load 1e-400 --table sinks --format csv")
            .Output.Split('\n')[1]
            .Split(',');
        Assert.Equal(("1e-400", "1e-400", "1 1e-400"), (row[1], row[4], row[6]));
    }

    [ExternalFact(External.Sympy)]
    public void SympyReadsTheNumbers()
    {
        using var scratch = new Scratch();
        string script = scratch.Write(
            "script",
            "big = numeric(exp(1000))\nsmall = numeric(exp(-1000))\nlong = numeric(exp(1), 40)\n"
        );
        string check =
            "print(abs(big/sp.exp(1000) - 1) < 1e-14, abs(small*sp.exp(1000) - 1) < 1e-14, abs(long - sp.E) < 1e-38)";
        string program = scratch.Write(
            "report.py",
            $"{Tool.Run($"derive '{script}' --format sympy").Output}\n{check}\n"
        );
        Assert.Equal("True True True\n", External.Run(External.Sympy, [program]));
    }
}
