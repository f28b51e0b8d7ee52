namespace Multistage.Networks;

/// <summary>
/// Stages of k by k switches, where switch j takes the lines jk .. jk + k - 1 and the wiring between stages permutes
/// the base-k digits of a line's number: the delta networks, and those with stages added.
/// </summary>
internal static class PermutationFamilies
{
    public static Network Build(FamilySpec spec)
    {
        (int size, int radix, int stages, int copies, int dilation) = (
            spec.Size,
            spec.Radix,
            spec.Stages,
            spec.Copies,
            spec.Dilation
        );
        int width = size / radix;
        var layers = new Layers(
            (double)size * copies * (2 + ((stages - 1.0) * dilation)),
            [size, .. Enumerable.Repeat((double)width * copies, stages), size]
        );
        for (int layer = 0; layer <= stages; layer++)
        {
            Func<int, int> wiring = layer == stages ? Straight : WiringAfter(layer, spec);
            for (int copy = 0; copy < copies; copy++)
            {
                for (int line = 0; line < size; line++)
                {
                    int from = layer == 0 ? line : (copy * width) + (line / radix);
                    int to = layer == stages ? line : (copy * width) + (wiring(line) / radix);
                    layers.Connect(layer, from, to, layer == 0 || layer == stages ? 1 : dilation);
                }
            }
        }

        return layers.Build();
    }

    private static Func<int, int> WiringAfter(int layer, FamilySpec spec)
    {
        (int radix, int digits) = (spec.Radix, spec.Digits);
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
            return line - within + (within % columns * rows) + (within / columns);
        };

    /// <summary>Swaps digit 0 with digit <paramref name="digit"/>.</summary>
    private static Func<int, int> Exchange(int radix, int digit)
    {
        int weight = Sizes.Power(radix, digit);
        return line => line + (((line % radix) - (line / weight % radix)) * (weight - 1));
    }
}
