using static System.FormattableString;

namespace Multistage.Circuit;

/// <summary>
/// The links of a crossbar or delta network that are equally busy by symmetry, numbered stage by stage from the inputs.
/// Under even traffic a stage is one class. With a hot spot, a stage has the links that lead to it, and then those
/// whose paths left the hot one at stage 1, 2, ... (Proposition 6.3).
/// </summary>
internal readonly record struct DeltaClasses(int Stages, bool HasHotSpot)
{
    /// <summary>In place of the stage at which a link's paths left the hot one, if they have not.</summary>
    public const int Hot = 0;

    public int Count => Index(Stages + 1, Hot);

    /// <summary>In the order of <see cref="Index"/>.</summary>
    public IEnumerable<(int Stage, int Left)> All
    {
        get
        {
            for (int stage = 0; stage <= Stages; stage++)
            {
                for (int left = Hot; left <= (HasHotSpot ? stage : Hot); left++)
                {
                    yield return (stage, left);
                }
            }
        }
    }

    /// <summary>The name of all the links that leave a stage.</summary>
    public static string Whole(int stage) => Invariant($"stage {stage}");

    public int Index(int stage, int left) => HasHotSpot ? (stage * (stage + 1) / 2) + left : stage;

    public string Name(int stage, int left)
    {
        if (!HasHotSpot || stage == 0)
        {
            return Whole(stage);
        }

        return left == Hot ? $"{Whole(stage)} hot" : Invariant($"{Whole(stage)} cool from {left}");
    }

    /// <summary>The rows of a result, from a utilization for each class.</summary>
    public LinkUse[] Rows(IEnumerable<Quantity> utilizations)
    {
        DeltaClasses classes = this;
        return
        [
            .. All.Zip(utilizations, (one, busy) => new LinkUse(classes.Name(one.Stage, one.Left), one.Stage, busy)),
        ];
    }
}
