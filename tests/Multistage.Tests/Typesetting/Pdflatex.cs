namespace Multistage.Tests.Typesetting;

internal static class Pdflatex
{
    /// <summary>The document must compile with everything inside the margins and no character lost.</summary>
    public static void Accepts(string document)
    {
        using var scratch = new Scratch();
        scratch.Write("page.tex", document);
        External.Run(
            "pdflatex",
            ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", "page.tex"],
            folder: scratch.Folder
        );
        string[] log = File.ReadAllLines(scratch["page.log"]);
        Assert.Equal(
            "",
            string.Join('\n', log.Where(line => line.Contains("Overfull") || line.Contains("Missing character")))
        );
    }
}
