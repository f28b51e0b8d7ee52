using System.Text;
using Multistage.Cli;
using Multistage.Text;

namespace Multistage.Tests.Robustness;

/// <summary>Options and tables as people type and save them.</summary>
public sealed class SavedFileTests
{
    [Theory]
    [InlineData(65001, "\r\n")]
    [InlineData(1200, "\r\n")]
    [InlineData(1201, "\r")]
    [InlineData(1252, "\n")]
    public void AFileOfOptionsIsReadLikeAnyText(int codePage, string lineEnd)
    {
        using var scratch = new Scratch();
        string inner = scratch.Write("inner", "--seed 2");
        string text =
            "# It's a comment\n\n --load\u00A01/2 \\\n"
            + $"\t--fail='a b',c “Café 1” C:\\o'neil#1 \"\" \"@{inner}\" # more\n";
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllText(scratch["options"], text.ReplaceLineEndings(lineEnd), encoding);
        Assert.Equal(
            ["pmf", "--load", "1/2", "--fail=a b,c", "Café 1", "C:\\o'neil#1", "", "--seed", "2"],
            OptionFiles.Expand(["pmf", $"@{scratch["options"]}"])
        );
    }

    [Theory]
    [InlineData("--load 1\n--fail \"a", "options, line 2: a quote is not closed")]
    [InlineData("'@SELF'", "includes itself")]
    [InlineData("'@SELF.missing'", "there is no such file")]
    public void AFaultInAFileOfOptionsIsNamed(string text, string message)
    {
        using var scratch = new Scratch();
        Refused($"analyze crossbar:2 '@{scratch.Write("options", text.Replace("SELF", scratch["options"]))}'", message);
    }

    [Theory]
    [InlineData("--load 0,5")]
    [InlineData("--load 0,1..0,9:0,1")]
    [InlineData("--source-load i0=0,5")]
    [InlineData("--load 0,05")]
    [InlineData("--cycles 1,000,000")]
    public void ACommaInANumberIsExplained(string option) =>
        Refused($"analyze crossbar:2 {option}", "write a decimal point");

    [Theory]
    [InlineData("\"1,200.5\",2", "2401/2")]
    [InlineData("1.200,5;2", "2401/2")]
    [InlineData("1 200,5;2", "2401/2")]
    [InlineData("\"1,200,000\",2", "1200000")]
    [InlineData("1,200;2", "6/5")]
    [InlineData("1,200\t0,5", "6/5")]
    [InlineData("1.200,2", "6/5")]
    [InlineData("1.200;0.5", "6/5")]
    [InlineData("\"0,5\",2", "1/2")]
    [InlineData("1,200\t2", null)]
    [InlineData("1,200;0.5", null)]
    [InlineData("1.200;0,5", null)]
    [InlineData("1.200;2", null)]
    [InlineData("\"1,200\",2", null)]
    public void GroupedDigitsAreReadOnlyWhereTheyCanMeanOneThing(string row, string expected)
    {
        var table = DelimitedTable.Parse(row, "t");
        if (expected is null)
        {
            Assert.Contains(
                "t, line 1: '1",
                Assert.Throws<InputException>(() => table.TryNumber(table.Rows[0][0], out _)).Message
            );
            return;
        }

        Assert.True(table.TryNumber(table.Rows[0][0], out Fraction number));
        Assert.Equal(expected, number.ToString());
    }

    private static void Refused(string line, string message)
    {
        Printed printed = Tool.Run(line);
        Assert.Equal(2, printed.Status);
        Assert.Contains(message, printed.Errors);
    }
}
