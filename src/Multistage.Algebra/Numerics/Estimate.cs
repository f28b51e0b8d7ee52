namespace Multistage.Algebra;

/// <summary>A double and a running bound on its error, which is NaN or infinite if nothing is known.</summary>
internal readonly record struct Estimate(double Value, double Error);
