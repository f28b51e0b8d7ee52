namespace Multistage.Sharding;

/// <summary>Units of work as a shard sees them: each gives a record of exact numbers.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Do">Does one. It may be called from any thread.</param>
/// <param name="Accept">Takes the records of all, in order.</param>
internal sealed record DividedWork(int Count, Func<int, Expr[]> Do, Action<Expr[][]> Accept)
{
    /// <param name="count">How many units there are.</param>
    /// <param name="work">Does one.</param>
    /// <param name="read">Reads the outcome of the unit with this number, as <see cref="IUnit.Write"/> left it.</param>
    /// <param name="accept">Takes the outcomes of all, in order.</param>
    public static DividedWork Of<TUnit>(
        int count,
        Func<int, TUnit> work,
        Func<int, UnitReader, TUnit> read,
        Action<TUnit[]> accept
    )
        where TUnit : IUnit
    {
        return new(count, Record, records => accept([.. records.Select(Outcome)]));

        Expr[] Record(int unit)
        {
            var writer = new UnitWriter();
            work(unit).Write(writer);
            return writer.ToArray();
        }

        TUnit Outcome(Expr[] record, int unit)
        {
            var reader = new UnitReader(record);
            TUnit outcome = read(unit, reader);
            if (!reader.IsAtEnd)
            {
                throw UnitReader.Mismatch();
            }

            return outcome;
        }
    }
}

/// <summary>The outcome of one unit of work.</summary>
internal interface IUnit
{
    /// <summary>What it writes is part of the shard format, and must stay.</summary>
    void Write(UnitWriter record);
}
