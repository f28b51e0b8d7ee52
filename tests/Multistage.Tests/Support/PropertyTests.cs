using CsCheck;

namespace Multistage.Tests;

public class PropertyTests
{
    [Fact]
    public void CasesRepeatFromRunToRun()
    {
        List<int> first = [];
        List<int> second = [];
        Gen.Int.Holds(50, first.Add);
        Gen.Int.Holds(50, second.Add);
        Assert.Equal(first, second);
        Assert.InRange(first.Distinct().Count(), 25, 50);
    }

    [Fact]
    public void AFailureIsShrunk()
    {
        var failure = Assert.Throws<CsCheckException>(() => Gen.Int[0, 100].Holds(500, n => Assert.True(n < 37)));
        Assert.Matches(@"(?m)^37\r?$", failure.Message);
    }
}
