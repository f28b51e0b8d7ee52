namespace Multistage.Cli;

/// <summary>The file that <c>--plot</c> names.</summary>
internal static class PlotFile
{
    /// <summary>Refuses what cannot be written before the work starts. Null if no plot is asked for.</summary>
    public static string? Check(Point options)
    {
        if (options.Text(Common.Plot) is not { } path)
        {
            if (options.Text(Common.PlotResult) is not null)
            {
                throw new InputException(Common.PlotResult.Name, "needs --plot FILE.svg");
            }

            return null;
        }

        if (!Path.GetExtension(path).Equals(".svg", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(Common.Plot.Name, $"writes SVG, so its file must end in .svg, not '{path}'");
        }

        return OutputFile.CheckBeside(options, Common.Plot);
    }

    public static void Write(string path, Report report, string? result)
    {
        string svg = ChartSvg.Draw(new Charts(report).Of(result));
        OutputFile.Write(path, Stream.Null, writer => writer.Write(svg));
    }
}
