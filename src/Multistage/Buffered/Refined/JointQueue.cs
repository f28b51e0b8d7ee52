using Multistage.Chains;

namespace Multistage.Buffered;

/// <summary>A queue and the links into its switch, in their steady state at the end of a cycle.</summary>
internal sealed class JointQueue<T>
    where T : IScalar<T>
{
    private readonly Phases<T> phases;
    private readonly int places;

    // By length and phase.
    private readonly T[][] law;

    /// <summary><paramref name="byLevel"/> is the law by level and phase. Level 0 stands for two lengths.</summary>
    public JointQueue(Phases<T> phases, T[][] byLevel)
    {
        this.phases = phases;
        places = byLevel.Length;
        law = [Reaching(0, byLevel), Reaching(1, byLevel), .. byLevel[1..]];
        Pmf = Array.ConvertAll(law, Rows.Sum);
    }

    public T[] Pmf { get; }

    /// <summary>
    /// The packets turned away in a cycle: for each c past the room, the chance of c arrivals or more.
    /// </summary>
    public T Lost()
    {
        T lost = 0;
        for (int length = Math.Max(0, places - phases.MostArrivals); length <= places; length++)
        {
            int room = places - Math.Max(0, length - 1);
            for (int phase = 0; phase < phases.Count; phase++)
            {
                lost += law[length][phase] * phases.AtLeast[phase].Skip(room + 1).Total();
            }
        }

        return lost;
    }

    /// <summary>
    /// The chain of the link that the queue feeds, from the stationary flows between lumps of states. A lump has one
    /// length, the last of <paramref name="lengths"/> standing for all from there on, and one of so many moods.
    /// </summary>
    public Link<T> Onward(int lengths, int mostMoods)
    {
        Moods moods = Moods.Of(phases.Heat, mostMoods, PhaseChances);
        T[][] flows = Flows(lengths, moods);
        T[] masses = Array.ConvertAll(flows, Rows.Sum);
        int[] kept = [.. Enumerable.Range(0, flows.Length).Where(lump => !LevelWeights.IsNegligible(masses[lump]))];
        int[] dropped = [.. Enumerable.Range(0, flows.Length).Except(kept)];
        int likeliest = kept.MaxBy(lump => T.AsFloat(masses[lump]) ?? 0);
        return new(
            Array.ConvertAll(kept, Moves),
            Carries: Array.ConvertAll(kept, T (lump) => lump < moods.Count ? 0 : 1),
            Idles: Array.ConvertAll(kept, T (lump) => lump < moods.Count ? 1 : 0),
            Array.ConvertAll(kept, lump => moods.Heat[lump % moods.Count])
        );

        T[] Moves(int from)
        {
            // So that no lump is left without a way out.
            flows[from][likeliest] += dropped.Select(to => flows[from][to]).Total();
            return Array.ConvertAll(kept, to => flows[from][to] / masses[from]);
        }
    }

    private double[] PhaseChances()
    {
        T[] chances = Rows.Zeros<T>(phases.Count);
        foreach (T[] ofLength in law)
        {
            Rows.AddScaled<T>(chances, 1, ofLength);
        }

        return Array.ConvertAll(chances, chance => T.AsFloat(chance)!.Value);
    }

    private T[] Reaching(int length, T[][] byLevel)
    {
        T[] before = Rows.Zeros<T>(phases.Count);
        for (int level = 0; level <= length && level < places; level++)
        {
            for (int phase = 0; phase < before.Length; phase++)
            {
                before[phase] += byLevel[level][phase] * phases.Taken(phase, length - level, places - level);
            }
        }

        return phases.Advanced(before);
    }

    private T[][] Flows(int lengths, Moods moods)
    {
        var flows = new T[lengths * moods.Count][];
        for (int lump = 0; lump < flows.Length; lump++)
        {
            flows[lump] = Rows.Zeros<T>(flows.Length);
        }

        for (int phase = 0; phase < phases.Count; phase++)
        {
            T[] nextMood = NextMood(phase, moods);
            for (int length = 0; length <= places; length++)
            {
                T[] row = flows[FirstLump(length) + moods.OfPhase[phase]];
                int level = Math.Max(0, length - 1);
                int most = Math.Min(places - level, phases.Exactly[phase].Length - 1);
                for (int taken = 0; taken <= most; taken++)
                {
                    T flow = law[length][phase] * phases.Taken(phase, taken, places - level);
                    Rows.AddScaled(row.AsSpan(FirstLump(level + taken)), flow, nextMood);
                }
            }
        }

        return flows;

        int FirstLump(int length) => Math.Min(length, lengths - 1) * moods.Count;
    }

    private T[] NextMood(int phase, Moods moods)
    {
        if (moods.Count == 1)
        {
            return [1];
        }

        T[] chances = Rows.Zeros<T>(moods.Count);
        for (int next = 0; next < phases.Count; next++)
        {
            chances[moods.OfPhase[next]] += phases.Moves[phase][next];
        }

        return chances;
    }
}
