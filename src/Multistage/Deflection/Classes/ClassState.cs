namespace Multistage.Deflection.Classes;

/// <summary>
/// The unknowns of the multiclass model, as named parts of the one vector that the iteration works on.
/// </summary>
internal readonly struct ClassState(ClassState.Shape shape, double[] values)
{
    public double[] Values => values;

    /// <summary>By class.</summary>
    public Span<double> Throughputs => values.AsSpan(shape.Throughputs);

    /// <summary>By class: its queue at its processor.</summary>
    public Span<double> Processors => values.AsSpan(shape.Processors);

    /// <summary>By row: the queues at the memories.</summary>
    public Span<double> Memories => values.AsSpan(shape.Memories);

    /// <summary>By row: the injection queues. Without deflection, by row and port: the queues at the ports.</summary>
    public Span<double> Switches => values.AsSpan(shape.Switches);

    /// <summary>By class: the delay that eq 22 adds. Empty without deflection.</summary>
    public Span<double> Delays => values.AsSpan(shape.Delays);

    /// <summary>By row: the traffic that the class meets at the switch. Empty without deflection.</summary>
    public Memory<double> ContentionTable => values.AsMemory(shape.Contention);

    public Span<double> MemoriesOf(int customer) => PartOf(Memories, customer);

    public Span<double> SwitchesOf(int customer) => PartOf(Switches, customer);

    private Span<double> PartOf(Span<double> table, int customer)
    {
        int count = table.Length / shape.ClassCount;
        return table.Slice(customer * count, count);
    }

    /// <summary>Where each part lies in the vector.</summary>
    internal sealed class Shape
    {
        public Shape(ClassLayout layout, bool deflects)
        {
            ClassCount = layout.Classes;
            Throughputs = Reserve(layout.Classes);
            Processors = Reserve(layout.Classes);
            Memories = Reserve(layout.Rows);
            Switches = Reserve(deflects ? layout.Rows : layout.Radix * layout.Rows);
            Delays = Reserve(deflects ? layout.Classes : 0);
            Contention = Reserve(deflects ? layout.Rows * layout.ContentionColumns : 0);
        }

        public int ClassCount { get; }

        public int Length { get; private set; }

        /// <summary>The length of a vector that ends with the queues.</summary>
        public int QueuesEnd => Switches.End.Value;

        public Range Throughputs { get; }

        public Range Processors { get; }

        public Range Memories { get; }

        public Range Switches { get; }

        public Range Delays { get; }

        public Range Contention { get; }

        private Range Reserve(int count)
        {
            int start = Length;
            Length += count;
            return start..Length;
        }
    }
}
