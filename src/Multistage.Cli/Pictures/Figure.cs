namespace Multistage.Cli;

/// <summary>
/// A drawing in pixels, with y downwards and colours as 0xRRGGBB. Strokes lie under frames, and labels on top.
/// </summary>
internal sealed record Figure(
    double Width,
    double Height,
    List<Stroke> Strokes,
    List<Frame> Frames,
    List<Lettering> Labels
)
{
    public const double FontSize = 11;
}

internal readonly record struct Pen(int Colour, double Thickness, bool IsDashed = false);

internal readonly record struct Stroke(double X1, double Y1, double X2, double Y2, Pen Pen);

internal readonly record struct Frame(
    double Left,
    double Top,
    double Width,
    double Height,
    int Fill,
    int Colour,
    bool IsDashed
)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;
}

/// <summary>Plain text whose middle is at the height <paramref name="Y"/>.</summary>
internal readonly record struct Lettering(double X, double Y, string Text, Anchor Anchor, int Colour = 0);

internal enum Anchor
{
    Start,
    Middle,
    End,
}
