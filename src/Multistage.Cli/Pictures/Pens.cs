using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>The colours and lines of a network's drawing.</summary>
internal static class Pens
{
    public const int Ink = 0x333333;
    public const int SwitchFill = 0xF4F4F4;
    public const int FailedInk = 0xD55E00;
    public const int FailedFill = 0xFBE3D0;

    private const double Thin = 1;
    private const double Thickest = 2.6;

    // From idle to always busy. Lightness falls all the way, so the order survives colour blindness and grey print.
    private static readonly int[] Shades = [0xD5DBE0, 0x56B4E9, 0x0072B2, 0x00355E, 0x000000];

    public static Pen Plain => new(Ink, Thin);

    public static Pen WithoutQueue => new(0x999999, Thin, IsDashed: true);

    public static Pen Failed => new(FailedInk, Thin, IsDashed: true);

    public static Pen Of(Scenario scenario, int channel, Shading? shading)
    {
        if (!scenario.Working[channel])
        {
            return Failed;
        }

        if (shading is null)
        {
            return Plain;
        }

        return shading.ByChannel[channel] is { } value ? Busy(value / shading.Top) : WithoutQueue;
    }

    /// <summary>Darker and thicker as the chance that a channel is busy grows.</summary>
    public static Pen Busy(double chance)
    {
        double place = Math.Clamp(chance, 0, 1) * (Shades.Length - 1);
        int below = Math.Min((int)place, Shades.Length - 2);
        int colour = Blend(Shades[below], Shades[below + 1], place - below);
        return new Pen(colour, double.Lerp(Thin, Thickest, Math.Min(chance, 1)));
    }

    /// <summary>Goes this fraction of the way in each of blue, green and red.</summary>
    private static int Blend(int from, int to, double fraction)
    {
        int colour = 0;
        for (int shift = 0; shift <= 16; shift += 8)
        {
            double level = double.Lerp((byte)(from >> shift), (byte)(to >> shift), fraction);
            colour += (int)Math.Round(level) << shift;
        }

        return colour;
    }
}
