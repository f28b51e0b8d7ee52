using Multistage.Cli;
using static Multistage.Tests.Typesetting.Reports;

namespace Multistage.Tests.Typesetting;

public class NoteLabelTests
{
    /// <summary>A run is its load and its method, with a star if it has the note.</summary>
    [Theory]
    [InlineData("1:exact* 2:exact*", "")]
    [InlineData("1:exact 1:float*", "[float] ")]
    [InlineData("1:exact 2:exact*", "[load 2] ")]
    [InlineData("1:exact 1:float* 2:exact 2:float*", "[float] ")]
    [InlineData("1:exact 1:float 2:exact* 2:float*", "[load 2] ")]
    [InlineData("1:exact 1:float 2:exact 2:float*", "[load 2, float] ")]
    [InlineData("1:exact 1:float 1:exact*", "[run 3] ")]
    [InlineData("1:exact 1:exact* 2:exact 2:float", "[load 1, run 2] ")]
    [InlineData("1:exact* 1:float 2:exact 2:float*", "[load 1, exact; load 2, float] ")]
    [InlineData("1:exact 2:exact* 3:exact* 4:exact* 5:exact* 6:exact*", "[load 2; load 3; load 4 and 2 more] ")]
    public void ALabelFitsItsRunsAndNoOther(string runs, string label)
    {
        Report report = Of([
            .. runs.Split(' ')
                .Select(run => new Run(run[2..].TrimEnd('*'))
                {
                    Inputs = [new Input("load", run[..1])],
                    Results = [new("y", Quantity.Exactly(1))],
                    Notes = run.EndsWith('*') ? ["Note."] : [],
                }),
        ]);
        Assert.EndsWith($"\n\n{label}Note.\n", Write("text", report));
    }

    [Theory]
    [InlineData("text")]
    [InlineData("markdown")]
    [InlineData("latex")]
    public void ARunThatFellBackToAnotherMethodIsNamedByItsRow(string format) =>
        Assert.Matches(
            @"run 3\S+ At load 0",
            Tool.Run($"buffered --buffer 4 --stages 2 --load 0 --method exact,float,simulate --format {format}").Output
        );
}
