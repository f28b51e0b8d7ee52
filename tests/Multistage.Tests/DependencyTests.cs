using System.Text.RegularExpressions;

namespace Multistage.Tests;

public partial class DependencyTests
{
    private static readonly string[] Families = ["Unbuffered", "Buffered", "Queueing", "Circuit", "Deflection"];

    public static TheoryData<string> Folders =>
        [.. Directory.GetDirectories(Repository.File("src/Multistage")).Select(Path.GetFileName).Except(["bin", "obj"])];

    [Fact]
    public void AssembliesReferOnlyDownward()
    {
        Assert.Empty(Ours(typeof(Expr)));
        Assert.Equal(["Multistage.Algebra"], Ours(typeof(Quantity)));

        static IEnumerable<string> Ours(Type type) =>
            type.Assembly.GetReferencedAssemblies().Select(reference => reference.Name)
                .Where(name => name.StartsWith("Multistage", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Folders))]
    public void OnlyScriptsSeeAnotherFamily(string folder)
    {
        string[] forbidden = folder == "Derivations" ? ["Cli"] : [.. Families.Except([folder]), "Derivations", "Cli"];
        foreach (string file in Directory.GetFiles(Repository.File($"src/Multistage/{folder}"), "*.cs", SearchOption.AllDirectories))
        {
            string code = Comment().Replace(File.ReadAllText(file), "");
            Assert.Contains($"namespace Multistage.{folder}", code, StringComparison.Ordinal);
            Assert.All(forbidden, name => Assert.DoesNotMatch($@"Multistage\.{name}\b|(?<![\w.]){name}\.[A-Z]", code));
        }
    }

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
