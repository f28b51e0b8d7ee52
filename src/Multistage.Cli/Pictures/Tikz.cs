using static System.FormattableString;

namespace Multistage.Cli;

/// <summary>
/// Writes a figure for TikZ, a point for each pixel: as a document whose page just holds it, or as the picture alone.
/// </summary>
internal static class Tikz
{
    // Room for rounding, so that the picture never spills onto a second page.
    private const int Slack = 2;

    public static void Write(Figure figure, bool fragment, TextWriter output)
    {
        if (fragment)
        {
            WritePicture(figure, output);
            return;
        }

        string paper = Invariant($"{figure.Width + Slack:0}pt,{figure.Height + Slack:0}pt");
        output.Write("\\documentclass{article}\n\\usepackage{tikz}\n");
        output.Write($"\\usepackage[papersize={{{paper}}},margin=0pt]{{geometry}}\n");
        output.Write("\\pagestyle{empty}\n\\begin{document}\n\\noindent\n");
        WritePicture(figure, output);
        output.Write("\\end{document}\n");
    }

    private static void WritePicture(Figure figure, TextWriter output)
    {
        output.Write("\\begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt, font=\\normalsize]\n");
        output.Write(Invariant($"\\useasboundingbox (0,0) rectangle ({figure.Width:0},{figure.Height:0});\n"));
        foreach (int colour in Colours(figure))
        {
            output.Write($"\\definecolor{{c{colour:X6}}}{{HTML}}{{{colour:X6}}}\n");
        }

        figure.Strokes.ForEach(line => output.Write(Command(line)));
        figure.Frames.ForEach(box => output.Write(Command(box)));
        figure.Labels.ForEach(label => output.Write(Command(label)));
        output.Write("\\end{tikzpicture}\n");
    }

    private static IEnumerable<int> Colours(Figure figure)
    {
        IEnumerable<int> ofStrokes = figure.Strokes.Select(line => line.Pen.Colour);
        IEnumerable<int> ofLabels = figure.Labels.Select(label => label.Colour);
        IEnumerable<int> ofFrames = figure.Frames.SelectMany(box => new[] { box.Fill, box.Colour });
        return ofStrokes.Union(ofLabels).Union(ofFrames);
    }

    private static string Command(Stroke line)
    {
        Pen pen = line.Pen;
        string options = Invariant($"{Outline(pen.Colour, pen.IsDashed)}, line width={pen.Thickness:0.##}pt");
        return $"\\draw[{options}] {At(line.X1, line.Y1)} -- {At(line.X2, line.Y2)};\n";
    }

    private static string Command(Frame box)
    {
        string options = $"{Outline(box.Colour, box.IsDashed)}, fill=c{box.Fill:X6}";
        return $"\\draw[{options}] {At(box.Left, box.Top)} rectangle {At(box.Right, box.Bottom)};\n";
    }

    private static string Command(Lettering label)
    {
        string anchor = label.Anchor switch
        {
            Anchor.Start => "mid west",
            Anchor.End => "mid east",
            _ => "mid",
        };
        string text = LatexText.Escape(label.Text).Tex;
        return $"\\node[anchor={anchor}, text=c{label.Colour:X6}] at {At(label.X, label.Y)} {{{text}}};\n";
    }

    private static string At(double x, double y) => Invariant($"({x:0.#},{y:0.#})");

    private static string Outline(int colour, bool dashed) => $"draw=c{colour:X6}" + (dashed ? ", dashed" : "");
}
