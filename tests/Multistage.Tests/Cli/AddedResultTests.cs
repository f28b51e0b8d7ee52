using System.Text.Json;
using Multistage.Cli;
using Multistage.Tests.Typesetting;

namespace Multistage.Tests;

/// <summary>Late results and synonyms, in reports that list them first.</summary>
public class AddedResultTests
{
    private static readonly NamedQuantity Late = new("late", Quantity.Exactly(5)) { IsLate = true };
    private static readonly NamedQuantity Alias = new("alias", Quantity.Exactly(3)) { IsSynonym = true };
    private static readonly NamedQuantity Old = new("old", Quantity.Exactly(3));
    private static readonly NamedQuantity Samples = new("samples", Quantity.Exactly(7));

    public static TheoryData<string> AllFormats => [.. Formats.Names];

    [Theory]
    [MemberData(nameof(AllFormats))]
    public void ALateResultComesAfterAllOthers(string format)
    {
        string text = Reports.Write(format, Reports.Of(At(1, Late, Old, Samples)));
        Assert.Equal(["old", "samples", "late"], InOrderOfMention(text, "late", "old", "samples"));
    }

    [Theory]
    [InlineData("text")]
    [InlineData("csv")]
    [InlineData("latex")]
    [InlineData("markdown")]
    [InlineData("sympy")]
    public void ItAlsoFollowsAResultThatOnlyALaterRunHas(string format)
    {
        string text = Reports.Write(format, Reports.Of(At(1, Late, Old), At(2, Late, Old, Samples)));
        Assert.Equal(["old", "samples", "late"], InOrderOfMention(text, "late", "old", "samples"));
    }

    [Fact]
    public void InCsvItsColumnsFollowTheNotes()
    {
        var estimate = new NamedQuantity("late", Quantity.Estimate(5, 4, 6)) { IsLate = true };
        Report report = Reports.Of(At(1, Late, Old) with { Notes = ["Hm."] }, At(2, estimate, Old, Samples), At(3));
        const string Expected = """
            x,method,old,old_exact,samples,samples_exact,notes,late,late_exact,late_low,late_high
            1,exact,3,3,,,Hm.,5,5,,
            2,exact,3,3,7,7,,5,,4,6
            3,exact,,,,,,,,,

            """;
        Assert.Equal(Expected, Reports.Write("csv", report));
    }

    [Fact]
    public void InSympyItCannotTakeTheNameOfATable()
    {
        Run run = At(1, Late) with { Tables = [new Table("late", ["n"], [])] };
        string python = Reports.Write("sympy", Reports.Of(run));
        Assert.Contains("\nlate = [", python);
        Assert.Contains("\nlate_ = sp.Integer(5)", python);
    }

    [Theory]
    [InlineData("text")]
    [InlineData("latex")]
    [InlineData("markdown")]
    public void PeopleAreNotShownASynonym(string format)
    {
        Assert.Equal(Write(At(1, Old)), Write(At(1, Alias, Old)));
        Assert.Equal(Write(At(1, Old), At(2, Old)), Write(At(1, Alias, Old), At(2, Alias, Old)));

        string Write(params Run[] runs) => Reports.Write(format, Reports.Of(runs));
    }

    [Fact]
    public void ProgramsAreGivenASynonym()
    {
        Report report = Reports.Of(At(1, Old, Alias with { IsLate = true }));
        using JsonDocument json = JsonDocument.Parse(Reports.Write("json", report));
        JsonElement results = json.RootElement.GetProperty("runs")[0].GetProperty("results");
        Assert.Equal(3, results.GetProperty("alias").GetProperty("value").GetDouble());
        Assert.Equal(
            "x,method,old,old_exact,notes,alias,alias_exact\n1,exact,3,3,,3,3\n",
            Reports.Write("csv", report)
        );
        Assert.Contains("\nalias = sp.Integer(3)", Reports.Write("sympy", report));
    }

    [Fact]
    public void TheyArePlottedOnlyByName()
    {
        var charts = new Charts(Reports.Of(At(1, Late, Alias, Old), At(2, Late, Alias, Old)));
        Assert.Equal("old", charts.Of(null).Up);
        Assert.Equal([Mark.Of(1, 3), Mark.Of(2, 3)], charts.Of("alias").Marks);
        Assert.Equal([Mark.Of(1, 5), Mark.Of(2, 5)], charts.Of("late").Marks);
    }

    private static Run At(int x, params NamedQuantity[] results) =>
        new("exact") { Inputs = [Input.Of("x", x, asFraction: true)], Results = results };

    private static IEnumerable<string> InOrderOfMention(string text, params string[] words) =>
        words.Where(text.Contains).OrderBy(word => text.IndexOf(word, StringComparison.Ordinal));
}
