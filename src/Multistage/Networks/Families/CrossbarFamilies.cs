namespace Multistage.Networks;

/// <summary>The crossbar, and Clos's three stages of crossbars.</summary>
internal static class CrossbarFamilies
{
    public static Network Crossbar(int inputs, int outputs, int dilation)
    {
        double channels = inputs + ((double)outputs * dilation);
        var layers = new Layers(channels, [inputs, 1, outputs]);
        for (int source = 0; source < inputs; source++)
        {
            layers.Connect(layer: 0, from: source, to: 0);
        }

        for (int sink = 0; sink < outputs; sink++)
        {
            layers.Connect(layer: 1, from: 0, to: sink, dilation);
        }

        return layers.Build();
    }

    /// <summary>
    /// Each outer switch serves <paramref name="radix"/> ports and has one channel to, or from, each middle switch.
    /// </summary>
    public static Network Clos(int size, int radix, int middle)
    {
        int outer = size / radix;
        double channels = 2 * (size + ((double)outer * middle));
        var layers = new Layers(channels, [size, outer, middle, outer, size]);
        for (int port = 0; port < size; port++)
        {
            layers.Connect(layer: 0, from: port, to: port / radix);
            layers.Connect(layer: 3, from: port / radix, to: port);
        }

        for (int edge = 0; edge < outer; edge++)
        {
            for (int centre = 0; centre < middle; centre++)
            {
                layers.Connect(layer: 1, from: edge, to: centre);
                layers.Connect(layer: 2, from: centre, to: edge);
            }
        }

        return layers.Build();
    }
}
