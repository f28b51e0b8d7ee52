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
        string.Concat(text.EnumerateRunes().Select(rune => IsForbidden(rune) ? " " : rune.ToString()));

    public static void Write(Figure figure, TextWriter output)
    {
        string size = Invariant($"width='{figure.Width:0}' height='{figure.Height:0}'");
        string view = Invariant($"viewBox='0 0 {figure.Width:0} {figure.Height:0}'");
        string font = Invariant($"font-family='{Font}' font-size='{Figure.FontSize}'");
        output.Write($"<svg xmlns='http://www.w3.org/2000/svg' {size} {view} {font}>\n");
        output.Write("<rect width='100%' height='100%' fill='white'/>\n");
        figure.Strokes.ForEach(line => output.Write(Element(line)));
        figure.Frames.ForEach(box => output.Write(Element(box)));
        figure.Labels.ForEach(label => output.Write(Element(label)));
        output.Write("</svg>\n");
    }

    private static bool IsForbidden(Rune rune) => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF;

    private static string Element(Stroke line)
    {
        string ends = Invariant($"x1='{line.X1:0.#}' y1='{line.Y1:0.#}' x2='{line.X2:0.#}' y2='{line.Y2:0.#}'");
        string width = Invariant($"stroke-width='{line.Pen.Thickness:0.##}'");
        return $"<line {ends} {width} {Outline(line.Pen.Colour, line.Pen.IsDashed)}/>\n";
    }

    private static string Element(Frame box)
    {
        string corner = Invariant($"x='{box.Left:0.#}' y='{box.Top:0.#}'");
        string size = Invariant($"width='{box.Width:0.#}' height='{box.Height:0.#}'");
        return $"<rect {corner} {size} fill='#{box.Fill:X6}' {Outline(box.Colour, box.IsDashed)}/>\n";
    }

    private static string Element(Lettering label)
    {
        string place = Invariant($"x='{label.X:0.#}' y='{label.Y + Drop:0.#}'");
        string anchor = label.Anchor.ToString().ToLowerInvariant();
        string text = SecurityElement.Escape(Legal(label.Text));
        return $"<text {place} fill='#{label.Colour:X6}' text-anchor='{anchor}'>{text}</text>\n";
    }

    private static string Outline(int colour, bool dashed) =>
        $"stroke='#{colour:X6}'" + (dashed ? " stroke-dasharray='4 3'" : "");
}
