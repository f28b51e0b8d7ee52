namespace Multistage.Networks;

/// <summary>The crossbar, and Clos's three stages of crossbars.</summary>
internal static class CrossbarFamilies
{
    public static Network Crossbar(int inputs, int outputs, int dilation)
    {
        var layers = new Layers(inputs + ((double)outputs * dilation), inputs, 1, outputs);
        for (int source = 0; source < inputs; source++)
        {
            layers.Connect(0, source, 0);
        }

        for (int sink = 0; sink < outputs; sink++)
        {
            layers.Connect(1, 0, sink, dilation);
        }

        return layers.Build();
    }

    /// <summary>
    /// Each outer switch serves <paramref name="radix"/> ports and has one channel to, or from, each middle switch.
    /// </summary>
    public static Network Clos(int size, int radix, int middle)
    {
        int outer = size / radix;
        var layers = new Layers(2 * (size + ((double)outer * middle)), size, outer, middle, outer, size);
        for (int port = 0; port < size; port++)
        {
            layers.Connect(0, port, port / radix);
            layers.Connect(3, port / radix, port);
        }

        for (int edge = 0; edge < outer; edge++)
        {
            for (int centre = 0; centre < middle; centre++)
            {
                layers.Connect(1, edge, centre);
                layers.Connect(2, centre, edge);
            }
        }

        return layers.Build();
    }
}
