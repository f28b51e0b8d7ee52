namespace Multistage.Deflection.Classes;

/// <summary>
/// Takes a state to a root. The bounds of the refined variant put kinks into the map, which can lead the iteration astray on its way to a
/// root that does not need them. So they are imposed only once the state is near a root that breaks one, and then stay.
/// </summary>
internal sealed class RootSearch(ClassEquations equations, SolveOptions options)
{
    private const double NearRoot = 1e-3;

    private readonly FixedPoint solver = new(equations, options) { StopsEarly = residual => residual < NearRoot && equations.NeedsBounds };

    /// <exception cref="LimitException">It found none in this many steps.</exception>
    public void Solve(double[] state, int steps)
    {
        if (!TrySolve(state, steps))
        {
            throw solver.Failure(steps);
        }
    }

    public bool TrySolve(double[] state, int steps)
    {
        bool found = solver.TrySolve(state, steps);
        if (!equations.NeedsBounds)
        {
            return found;
        }

        equations.KeepsBounds = true;
        return solver.TrySolve(state, steps);
    }
}
