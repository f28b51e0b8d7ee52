namespace Multistage.Unbuffered;

/// <summary>
/// Cuts a batch of matrices of one size into tiles, which are numbered by matrix, then down, then across.
/// </summary>
internal readonly struct Tiling
{
    // A tile has this side. In a matrix that is thinner than that, it is longer, so as to have about the same area.
    private const int Side = 32;

    private readonly int down;
    private readonly int across;

    public Tiling(int rows, int columns, bool keepWhole)
    {
        Height = keepWhole ? rows : Math.Min(rows, Math.Max(Side, Side * Side / columns));
        Width = keepWhole ? columns : Math.Min(columns, Math.Max(Side, Side * Side / rows));
        down = ((rows - 1) / Height) + 1;
        across = ((columns - 1) / Width) + 1;
    }

    /// <summary>The rows of a tile. Those at the lower edge may have fewer.</summary>
    public int Height { get; }

    /// <summary>The columns of a tile. Those at the right edge may have fewer.</summary>
    public int Width { get; }

    public int PerMatrix => down * across;

    /// <summary>Where a tile's first entry is.</summary>
    public (int Matrix, int Row, int Column) Corner(long tile)
    {
        int matrix = (int)(tile / PerMatrix);
        (int tilesAbove, int tilesToLeft) = Math.DivRem((int)(tile % PerMatrix), across);
        return (matrix, tilesAbove * Height, tilesToLeft * Width);
    }
}
