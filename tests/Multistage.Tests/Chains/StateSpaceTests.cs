using Multistage.Chains;

namespace Multistage.Tests.Chains;

public class StateSpaceTests
{
    private static readonly SolveOptions Options = new();

    [Theory]
    [InlineData(false, 16)]
    [InlineData(true, 5)]
    public void EhrenfestsUrnIsBinomialWhetherLumpedOrNot(bool lumped, int states)
    {
        var space = new StateSpace<int[], Fraction>(Options);
        MarkovChain<Fraction> chain = space.Explore(new int[4], MoveOneBall, Canonical);
        Assert.Equal(states, chain.Count);
        Fraction[] chances = chain.Means([.. Enumerable.Range(0, 5).Select(HasBalls)], Options);
        Assert.Equal([1, 4, 6, 4, 1], chances.Select(chance => 16 * chance));

        static int[] MoveOneBall(int[] urnOfBall, Choices<Fraction> choices)
        {
            int[] next = [.. urnOfBall];
            next[choices.Among(next.Length)] ^= 1;
            return next;
        }

        CanonicalForm<int[]> Canonical(int[] urnOfBall)
        {
            int[] form = lumped ? [.. urnOfBall.Order()] : urnOfBall;
            return new(form, form);
        }

        Func<int, Fraction> HasBalls(int count) => state => space.States[state].Sum() == count ? 1 : 0;
    }

    [Fact]
    public void RunsOfChoicesMultiplyAndRunsToOneStateAdd()
    {
        // One of three events happens. The last tosses a coin, and heads tosses it again; a state counts the heads.
        var p = RationalFunction.Of(Expr.Symbol("p"));
        RationalFunction[] coin = [1 - p, p];
        var space = new StateSpace<int, RationalFunction>(Options);
        MarkovChain<RationalFunction> chain = space.Explore(0, Heads, Itself);
        Assert.Equal([0, 1, 2], space.States);
        Assert.Equal([3 - p, p * (1 - p), p * p], space.States.Select(heads => chain.Rates[0][heads]));

        int Heads(int state, Choices<RationalFunction> choices)
        {
            if (choices.Race(3) < 2 || choices.By(coin) == 0)
            {
                return 0;
            }

            return 1 + choices.By(coin);
        }
    }

    [Fact]
    public void AChoiceWithoutAChanceIsNotFollowed()
    {
        var space = new StateSpace<int, Real>(Options);
        space.Explore(1, (_, choices) => choices.By([0, 0.5, 0, 0.5, 0]), Itself);
        Assert.Equal([1, 3], space.States);
    }

    [Fact]
    public void AnEndlessSpaceMeetsTheLimit()
    {
        var space = new StateSpace<int, Real>(Options);
        Assert.Throws<FixedLimitException>(() => space.Explore(0, (state, _) => state + 1, Itself));
    }

    [Fact]
    public void ExploringStopsOnceSolvingWouldPassTheBudget()
    {
        // Fractions take at least n^3 operations.
        var space = new StateSpace<int, Fraction>(new() { Budget = new Budget { Operations = 1e6 } });
        Assert.Throws<OverBudgetException>(() => space.Explore(0, Step, Itself));
        Assert.Equal(100, space.States.Count);

        int Step(int state, Choices<Fraction> choices)
        {
            space.Charge(1);
            return state + 1;
        }
    }

    private static CanonicalForm<int> Itself(int state) => new([state], state);
}
