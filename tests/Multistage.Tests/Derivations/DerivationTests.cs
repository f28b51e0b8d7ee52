using Multistage.Derivations;

namespace Multistage.Tests.Derivations;

public class DerivationTests
{
    [Theory]
    [InlineData("x = 1/2; f(p) = p^2; y = f(x) + q; check x < 1")]
    [InlineData("title \"A\"; a = switch(source(p), 1/2); s = sum(k, k, 1, n); check mean(a) == p/2")]
    [InlineData("r = numeric(1/3, 5); a = mean(source(r)); t = schweitzer_throughput(3, 1, 2); check r ~ 0.333")]
    public void TwoRunsOfAScriptAreEqual(string script)
    {
        Derivation first = Derivation.Run(script);
        Derivation second = Derivation.Run(script);
        Assert.Equal(first, second);
        Assert.Equal(first.GetHashCode(), second.GetHashCode());
    }

    [Theory]
    [InlineData("x = 1", "x = 2")]
    [InlineData("x = 1", "y = 1")]
    [InlineData("1 + 1", "2 + 2")]
    [InlineData("f(x) = x", "f(x) = 2*x")]
    [InlineData("check 1 < 2", "check 1 > 2")]
    public void OtherValuesOrChecksMakeAnotherDerivation(string script, string other) =>
        Assert.NotEqual(Derivation.Run(script), Derivation.Run(other));

    [Fact]
    public void ADerivationPrintsItsValuesAndChecks()
    {
        string text = Derivation.Run("x = 1; y = p + p; x = 1/2; check x < 1").ToString();
        Assert.Contains("Values = {x: 1/2, y: 2*p}", text);
        Assert.Contains("Checks = [Check { Claim = x < 1, Verdict = Proved", text);
    }
}
