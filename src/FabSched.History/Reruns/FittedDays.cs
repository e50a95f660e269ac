using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Reruns;

/// <summary>Tells whether a test uses days that the model was fitted on. The model does better on those than it will on others.</summary>
internal static class FittedDays
{
    /// <summary>How many of the days between two times the model was fitted on.</summary>
    public static double Between(Fab fab, double from, double until) => fab.FittedOn is var (first, last)
        ? Math.Max(0, Math.Min(until, Clock.Seconds(last)) - Math.Max(from, Clock.Seconds(first))) / Duration.Day
        : 0;
}
