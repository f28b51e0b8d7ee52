namespace Multistage.Tests.Typesetting;

/// <summary>
/// Covers every script in derivations/. A new or changed one leaves snapshots/NAME.received.tex: read it, and rename it
/// to NAME.verified.tex to approve it.
/// </summary>
public class SnapshotTests
{
    public static TheoryData<string> Scripts => Names("derivations", ".derivation");

    public static TheoryData<string> Snapshots => Names("snapshots", ".verified.tex");

    [Theory]
    [MemberData(nameof(Scripts))]
    public Task TheLatexIsAsApproved(string name)
    {
        Printed printed = Tool.Run($"derive '{Repository.File($"derivations/{name}.derivation")}' --format latex");
        Assert.True(printed.Status == 0, printed.Errors + printed.Output);
        Assert.DoesNotContain(Repository.Root, printed.Output);
        return Verify(printed.Output, "tex").UseDirectory(Repository.File("snapshots")).UseFileName(name).DisableDiff();
    }

    [ExternalTheory("pdflatex")]
    [MemberData(nameof(Snapshots))]
    public void TheApprovedLatexCompiles(string name) =>
        Pdflatex.Accepts(File.ReadAllText(Repository.File($"snapshots/{name}.verified.tex")));

    private static TheoryData<string> Names(string folder, string ending) =>
        [
            .. Directory
                .GetFiles(Repository.File(folder), $"*{ending}")
                .Select(path => Path.GetFileName(path)[..^ending.Length])
                .Order(),
        ];
}
