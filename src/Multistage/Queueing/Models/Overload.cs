using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>
/// Whether unlimited queues have a steady state. They lose nothing and never block, so their flows decide, whatever
/// the service times.
/// </summary>
internal static class Overload
{
    // Flows in floats are worked out again in fractions if a queue is this near its limit.
    private const double FloatDoubt = 1e-9;

    /// <summary>With symbols, the closed forms state their <see cref="Conditions"/> instead.</summary>
    /// <exception cref="UnstableException">A queue grows without bound.</exception>
    public static void Refuse(StationPlan plan)
    {
        if (plan.IsIdle || plan.System.IsSymbolic)
        {
            return;
        }

        // With destinations of each source's own, fractions can grow very long.
        (int place, Real share) = Shares(plan, Scalars.Convert<Real>).DefaultIfEmpty().MaxBy(use => use.Share.Value);
        if (share.Value < 1 - FloatDoubt)
        {
            return;
        }

        if (share.Value > 1 + FloatDoubt && double.IsFinite(share.Value))
        {
            throw Unstable(plan, place, Rounding.ToFraction(share.Value));
        }

        (int busiest, Fraction exact) = Shares(plan, Scalars.Convert<Fraction>)
            .DefaultIfEmpty()
            .MaxBy(use => use.Share);
        if (exact >= 1)
        {
            throw Unstable(plan, busiest, exact);
        }
    }

    /// <summary>That every queue is offered less than it can serve.</summary>
    /// <exception cref="UnstableException">One is not, whatever the symbols stand for.</exception>
    public static List<Condition> Conditions(StationPlan plan)
    {
        List<Condition> conditions = [];
        Expr serviceRate = plan.System.Switches.ServiceRate;
        foreach ((int place, RationalFunction use) in Shares(plan, RationalFunction.Of))
        {
            Expr share = use.ToExpr().Simplify();
            Expr perServer = (share * serviceRate).Simplify();
            var stable = Condition.Of(perServer, Demand.Below, serviceRate);
            if (share.AsFraction >= 1 || stable.Holds() == false)
            {
                throw Unstable(plan, place, share);
            }

            var overloaded = Condition.Of(perServer, Demand.AtLeast, serviceRate);
            if (conditions.Exists(other => other.Implies(overloaded)))
            {
                throw Unstable(plan, place, share, ", which is too much wherever the others are stable");
            }

            conditions.Add(stable);
        }

        return conditions;
    }

    /// <summary>For each queue, the share of its servers that it needs.</summary>
    private static IEnumerable<(int Place, T Share)> Shares<T>(StationPlan plan, Func<Expr, T> convert)
        where T : IScalar<T>
    {
        T[] asked = new FollowedTraffic<T>(plan.Flows, convert).Asked;
        IEnumerable<int> queues = Enumerable.Range(0, asked.Length).Where(place => plan.Directions[place].IsQueue);
        return queues.Select(place => (place, asked[place] / plan.Directions[place].Channels));
    }

    private static UnstableException Unstable(StationPlan plan, int place, Expr share, string remark = "")
    {
        Expr capacity = plan.Directions[place].Channels * plan.System.Switches.ServiceRate;
        return new(
            $"with no limit on the buffer, the queue {plan.SiteOf(place).Name(plan.System.Network)} must be offered "
                + $"a rate under {Written(capacity)}, and its traffic comes to {Written(share * capacity)}{remark}"
        );

        static string Written(Expr rate) =>
            rate.AsFraction is { } number ? Rounding.ToDecimal(number, 6) : rate.Simplify().ToString();
    }
}
