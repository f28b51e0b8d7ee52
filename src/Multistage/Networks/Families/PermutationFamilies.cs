namespace Multistage.Networks;

/// <summary>
/// Stages of k by k switches, where switch j takes the lines jk .. jk + k - 1 and the wiring between stages permutes
/// the base-k digits of a line's number: the delta networks, and those with stages added.
/// </summary>
internal static class PermutationFamilies
{
    public static Network Build(FamilySpec spec)
    {
        int size = spec.Size;
        int radix = spec.Radix;
        int stages = spec.Stages;
        int copies = spec.Copies;
        int width = size / radix;
        double channels = (double)size * copies * (2 + ((stages - 1.0) * spec.Dilation));
        var layers = new Layers(channels, [size, .. Enumerable.Repeat((double)width * copies, stages), size]);
        for (int layer = 0; layer <= stages; layer++)
        {
            // The copies have the sources and sinks in common, and only channels between switches are dilated.
            bool fromSources = layer == 0;
            bool toSinks = layer == stages;
            int dilation = fromSources || toSinks ? 1 : spec.Dilation;
            Func<int, int> wiring = toSinks ? Straight : WiringAfter(layer, spec);
            for (int copy = 0; copy < copies; copy++)
            {
                for (int line = 0; line < size; line++)
                {
                    int from = fromSources ? line : (copy * width) + (line / radix);
                    int to = toSinks ? line : (copy * width) + (wiring(line) / radix);
                    layers.Connect(layer, from, to, dilation);
                }
            }
        }

        return layers.Build();
    }

    private static Func<int, int> WiringAfter(int layer, FamilySpec spec)
    {
        int radix = spec.Radix;
        int digits = spec.Digits;
        return spec.Name switch
        {
            "omega" or "extra-stage" => Shuffle(radix, digits),
            "cube" when layer == 0 => Shuffle(radix, digits),
            _ when layer == 0 => Straight,
            "delta" => Shuffle(radix, digits),
            "butterfly" or "cube" => Exchange(radix, digits - layer),

            // A Benes network is a baseline network followed by its mirror image.
            _ => layer < digits ? Unshuffle(radix, digits - layer + 1) : Shuffle(radix, layer - digits + 2),
        };
    }

    private static int Straight(int line) => line;

    /// <summary>Rotates the lowest <paramref name="digits"/> digits to the left.</summary>
    private static Func<int, int> Shuffle(int radix, int digits) => Transpose(radix, Sizes.Power(radix, digits - 1));

    /// <summary>Rotates the lowest <paramref name="digits"/> digits to the right.</summary>
    private static Func<int, int> Unshuffle(int radix, int digits) => Transpose(Sizes.Power(radix, digits - 1), radix);

    /// <summary>Within each block of rows * columns lines, written row by row, reads column by column.</summary>
    private static Func<int, int> Transpose(int rows, int columns) =>
        line =>
        {
            int within = line % (rows * columns);
            int row = within / columns;
            int column = within % columns;
            return line - within + (column * rows) + row;
        };

    /// <summary>Swaps digit 0 with digit <paramref name="digit"/>.</summary>
    private static Func<int, int> Exchange(int radix, int digit)
    {
        int weight = Sizes.Power(radix, digit);
        return line =>
        {
            int low = line % radix;
            int high = line / weight % radix;
            return line + ((low - high) * weight) + (high - low);
        };
    }
}
