using Multistage.Chains;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>
/// Reads a queue's results from its joint law with its links. Their packets are not Poisson, so each link finds the
/// queue at a law of its own.
/// </summary>
internal static class JointStation
{
    /// <summary><paramref name="law"/> is by length and phase.</summary>
    public static SolvedStation<T> Of<T>(Inflow<T> inflow, T[][] law, T offered)
        where T : IScalar<T>
    {
        // By phase: the chance of room, and the same with each length counted so many times.
        T[] open = Rows.Zeros<T>(inflow.Phases);
        T[] ahead = Rows.Zeros<T>(inflow.Phases);
        for (int length = 0; length < law.Length - 1; length++)
        {
            Rows.AddScaled<T>(open, 1, law[length]);
            Rows.AddScaled<T>(ahead, length, law[length]);
        }

        T served = 0;
        T refused = 0;
        T waiting = 0;
        var admissions = new Admission<T>[inflow.Inputs.Length];
        for (int input = 0; input < admissions.Length; input++)
        {
            T findingRoom = Finding(open);
            T findingNone = Finding(law[^1]);
            T found = Finding(ahead);
            admissions[input] = new(findingRoom / (findingRoom + findingNone), found / findingRoom);
            T turn = inflow.Inputs[input].Turn;
            served += turn * findingRoom;
            refused += turn * findingNone;
            waiting += turn * found;

            T Finding(T[] byPhase) => byPhase.Zip(inflow.Sending[input], (chance, rate) => chance * rate).Total();
        }

        return new(
            offered,
            served,
            refused,
            waiting / served,
            Array.ConvertAll(law, Rows.Sum),
            new(served, admissions)
        );
    }
}
