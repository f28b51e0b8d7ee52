namespace Multistage.Tests.Derivations;

/// <summary>
/// A command's closed forms come with their conditions, and with the values where they are 0/0. At equal rates an
/// M/M/1/L queue has each length with chance 1/(L + 1), and with no load nothing waits or is lost.
/// </summary>
public class ModelConditionTests
{
    [Fact]
    public void ANoteGivesNoPartTheNameOfASymbol()
    {
        string notes = Tool.Json("queueing --buffer L --arrival-rate rho_1 --stages 2")[0]
            .GetProperty("notes")
            .ToString();
        Assert.Contains("At rho_1 = 1:", notes);
        Assert.DoesNotContain("where rho_1 =", notes);
    }

    [Theory]
    [InlineData("queueing --buffer L --arrival-rate a --service-rate m", "whole L >= 1 and a != m")]
    [InlineData("queueing --buffer L --arrival-rate 1/2 --service-rate m", "whole L >= 1 and m != 1/2")]
    [InlineData("queueing --buffer L --arrival-rate a --service-rate a --stages 2", "whole L >= 1")]
    [InlineData("queueing --buffer inf --arrival-rate a --service-rate m --radix k", "whole k >= 2 and a < m")]
    [InlineData("buffered --buffer inf --load p", "p < 1")]
    [InlineData("buffered --buffer 2 --load p --radix k", "whole k >= 2 and p != 0")]
    [InlineData("circuit --inputs a --outputs b --population N", "whole a, b, N >= 1")]
    [InlineData("circuit --stages n --radix k --population inf", "whole n >= 1 and whole k >= 2")]
    [InlineData("analyze delta:4 --source-load i0=p,i1=q,i2=0,i3=0", "p + q != 0")]
    public void StatesItsConditions(string command, string conditions) =>
        Assert.Contains($"The closed forms hold for {conditions}.", Notes(command));

    [Theory]
    [InlineData(
        "queueing --buffer L --arrival-rate a --service-rate m",
        "At a = m: delay = (L + 1)/(2*m), waiting = (L - 1)/(2*m), throughput = 2*L*m/(L + 1), loss = 1/(L + 1)."
    )]
    [InlineData(
        "queueing --buffer L --arrival-rate a --stages 2",
        "At a = 0: delay = 2, waiting = 0, throughput = 0, loss = 0."
    )]
    [InlineData("queueing --buffer 1 --arrival-rate a --time t", "At a = 1: interdeparture_density = t*exp(-t).")]
    [InlineData("buffered --buffer 2 --load p --stages 2", "At p = 0: throughput = 0, loss = 0, transit_time = 2.")]
    [InlineData("analyze delta:64 --load p --fail s1_0", "At p = 0: success = 31/32, blocking = 1/32, bandwidth = 0.")]
    [InlineData("analyze delta:8192 --load p", "At p = 0: success = 1, blocking = 0, bandwidth = 0.")]
    public void GivesTheValuesInAHole(string command, string note) => Assert.Contains(note, Notes(command));

    [Theory]
    [InlineData("queueing --buffer 2 --arrival-rate a --service-rate m")]
    [InlineData("queueing --buffer 2 --arrival-rate 1/2 --time t")]
    [InlineData("buffered --buffer 2 --load p")]
    [InlineData("analyze delta:4 --load p")]
    public void SaysNothingOfAFormulaThatAlwaysHolds(string command) => Assert.Empty(Notes(command));

    [Fact]
    public void AScriptStatesOnlyTheConditionsOfItsOwnValue() =>
        Assert.Equal(
            ["The result holds for whole L >= 1."],
            Notes("eval 'limit(queueing_delay(2, 1, L, a, 1), a, 1)'")
        );

    private static string[] Notes(string command) =>
        [.. Tool.Json(command)[0].GetProperty("notes").EnumerateArray().Select(note => note.GetString())];
}
