namespace FabSched.Benchmarks;

/// <summary>How long a race runs.</summary>
/// <param name="Rounds">How often each side runs.</param>
/// <param name="Days">The length of each rollout.</param>
/// <param name="WarmUpDays">The days before the snapshot.</param>
internal sealed record Effort(int Rounds, double Days, double WarmUpDays)
{
    /// <summary>Runs rollouts of some days until the just-in-time compiler has gone quiet, as it soon has in any long run.</summary>
    public void Warm(Func<double, double> rollout)
    {
        const int QuietMethods = 10, MostRollouts = 30;
        long before = long.MinValue;
        for (int done = 0; done < MostRollouts && System.Runtime.JitInfo.GetCompiledMethodCount() > before + QuietMethods; done++)
        {
            before = System.Runtime.JitInfo.GetCompiledMethodCount();
            rollout(Math.Min(Days, 5));

            // The compiler works in the background, and begins only after a pause in which no new code was met.
            Thread.Sleep(300);
        }
    }
}
