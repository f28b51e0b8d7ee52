using static System.FormattableString;

namespace Multistage.Cli;

/// <summary>
/// Writes a figure for TikZ, a point for each pixel: as a document whose page just holds it, or as the picture alone.
/// </summary>
internal static class Tikz
{
    public static void Write(Figure figure, bool fragment, TextWriter output)
    {
        // Room for rounding, so that the picture never spills onto a second page.
        const int Slack = 2;
        if (!fragment)
        {
            output.Write("\\documentclass{article}\n\\usepackage{tikz}\n");
            output.Write(
                Invariant(
                    $"\\usepackage[papersize={{{figure.Width + Slack:0}pt,{figure.Height + Slack:0}pt}},margin=0pt]"
                )
            );
            output.Write("{geometry}\n\\pagestyle{empty}\n\\begin{document}\n\\noindent\n");
        }

        output.Write("\\begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt, font=\\normalsize]\n");
        output.Write(Invariant($"\\useasboundingbox (0,0) rectangle ({figure.Width:0},{figure.Height:0});\n"));
        IEnumerable<int> colours =
        [
            .. figure.Strokes.Select(line => line.Colour),
            .. figure.Labels.Select(label => label.Colour),
            .. figure.Frames.SelectMany(box => (int[])[box.Fill, box.Colour]),
        ];
        foreach (int colour in colours.Distinct())
        {
            output.Write($"\\definecolor{{c{colour:X6}}}{{HTML}}{{{colour:X6}}}\n");
        }

        foreach (Stroke line in figure.Strokes)
        {
            output.Write(Invariant($"\\draw[{Pen(line.Colour, line.IsDashed)}, line width={line.Thickness:0.##}pt] "));
            output.Write($"{At(line.X1, line.Y1)} -- {At(line.X2, line.Y2)};\n");
        }

        foreach (Frame box in figure.Frames)
        {
            output.Write($"\\draw[{Pen(box.Colour, box.IsDashed)}, fill=c{box.Fill:X6}] ");
            output.Write($"{At(box.Left, box.Top)} rectangle {At(box.Left + box.Width, box.Top + box.Height)};\n");
        }

        foreach (Lettering label in figure.Labels)
        {
            string anchor = label.Anchor switch
            {
                Anchor.Start => "mid west",
                Anchor.End => "mid east",
                _ => "mid",
            };
            output.Write($"\\node[anchor={anchor}, text=c{label.Colour:X6}] at {At(label.X, label.Y)} ");
            output.Write($"{{{LatexText.Escape(label.Text).Tex}}};\n");
        }

        output.Write("\\end{tikzpicture}\n" + (fragment ? "" : "\\end{document}\n"));
    }

    private static string At(double x, double y) => Invariant($"({x:0.#},{y:0.#})");

    private static string Pen(int colour, bool dashed) => $"draw=c{colour:X6}" + (dashed ? ", dashed" : "");
}
