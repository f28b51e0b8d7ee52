using System.Security;
using System.Text;
using static System.FormattableString;

namespace Multistage.Cli;

/// <summary>Writes a figure as SVG.</summary>
internal static class Svg
{
    public const string Font = "Helvetica, Arial, sans-serif";

    // From the middle of a line of text to its baseline.
    private const double Drop = 0.35 * Figure.FontSize;

    /// <summary>The text on one line, without the characters that XML forbids.</summary>
    public static string Legal(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString())
        );

    public static void Write(Figure figure, TextWriter output)
    {
        output.Write(
            Invariant($"<svg xmlns='http://www.w3.org/2000/svg' width='{figure.Width:0}' height='{figure.Height:0}' ")
        );
        output.Write(
            Invariant(
                $"viewBox='0 0 {figure.Width:0} {figure.Height:0}' font-family='{Font}' font-size='{Figure.FontSize}'>\n"
            )
        );
        output.Write("<rect width='100%' height='100%' fill='white'/>\n");
        foreach (Stroke line in figure.Strokes)
        {
            output.Write(
                Invariant($"<line x1='{line.X1:0.#}' y1='{line.Y1:0.#}' x2='{line.X2:0.#}' y2='{line.Y2:0.#}' ")
            );
            output.Write(Invariant($"stroke-width='{line.Thickness:0.##}' {Pen(line.Colour, line.IsDashed)}/>\n"));
        }

        foreach (Frame box in figure.Frames)
        {
            output.Write(
                Invariant(
                    $"<rect x='{box.Left:0.#}' y='{box.Top:0.#}' width='{box.Width:0.#}' height='{box.Height:0.#}' "
                )
            );
            output.Write($"fill='#{box.Fill:X6}' {Pen(box.Colour, box.IsDashed)}/>\n");
        }

        foreach (Lettering label in figure.Labels)
        {
            output.Write(Invariant($"<text x='{label.X:0.#}' y='{label.Y + Drop:0.#}' fill='#{label.Colour:X6}' "));
            output.Write($"text-anchor='{label.Anchor.ToString().ToLowerInvariant()}'>");
            output.Write($"{SecurityElement.Escape(Legal(label.Text))}</text>\n");
        }

        output.Write("</svg>\n");
    }

    private static string Pen(int colour, bool dashed) =>
        $"stroke='#{colour:X6}'" + (dashed ? " stroke-dasharray='4 3'" : "");
}
