using Multistage.Loads;

namespace Multistage.Tests.Unbuffered;

public class LoadTests
{
    private static readonly Fraction Half = Fraction.Of(1, 2);

    [Fact]
    public void CopiesOfASourceAreBinomial()
    {
        Load<Fraction> load = Load.Source(Half).Copies(5);
        Assert.Equal("{1/32, 5/32, 5/16, 5/16, 5/32, 1/32}", load.ToString());
        Assert.Equal(Fraction.Of(5, 2), load.Mean);
        Assert.Equal(Fraction.Of(5, 4), load.Variance);
    }

    [Fact]
    public void TheDilatedSwitchMatchesSection39()
    {
        Fraction q = Fraction.Of(2, 3);
        Fraction expected = (1 - ((1 + (3 * q / 4)) * (1 - (q / 4)).Pow(7))) / q;
        Assert.Equal(expected, Load.Source(q).Copies(8).Switch(Fraction.Of(1, 4)).Concentrate(2).Mean / (2 * q));
        Near.Relative(
            expected.ToDouble(),
            (Load.Source(Real.From(q)).Copies(8).Switch(0.25).Concentrate(2).Mean / Real.From(2 * q)).Value
        );
    }

    [Fact]
    public void EdgesAreHandled()
    {
        Load<Fraction> pair = Load.Source(Half).Copies(2);
        Assert.Equal("{1/4, 1/2, 1/4}", pair.Concentrate(7).ToString());
        Assert.Equal("{1/4, 1/2, 1/4}", pair.Switch(1).ToString());
        Assert.Equal("{1, 0, 0}", pair.Switch(0).ToString());
        Assert.Equal("{1}", pair.Concentrate(0).ToString());
        Assert.Throws<InputException>(() => pair.Switch(2));
        Assert.Throws<InputException>(() => Load.FromProbabilities(Half, Half, Half));
    }
}
