namespace Multistage.Tests.Algebra;

public class AllowanceTests
{
    private static readonly Expr X = Expr.Symbol("x");

    [Fact]
    public void StopsALoopOfCheapSteps()
    {
        Assert.ThrowsAny<LimitException>(() =>
            Allowance.Within(1e7, () => Enumerable.Range(0, 100_000).Select(i => ((X + i) * X).Simplify()).ToArray())
        );
        Assert.Equal("2*x", (X + X).ToString());
    }

    [Fact]
    public void StopsNumbersThatKeepDoubling()
    {
        Assert.ThrowsAny<LimitException>(() => Allowance.Within(1e7, SquareSixteenTimes));

        static Expr SquareSixteenTimes() =>
            Enumerable
                .Range(0, 16)
                .Aggregate((Expr)Fraction.Of(1, 7), (value, _) => (value * value) + Fraction.Of(1, 3));
    }

    [Fact]
    public void ALongListThatIsNotAllTidiedIsStillRight()
    {
        const string Script = "substitute(prob(concentrate(copies(source(p), 301), 300), 299), p, 1/2) * 2^301/45150";
        Assert.Equal("1", Tool.Json($"eval '{Script}'")[0].Exact("result"));
    }
}
