using FabSched.Simulation;
using FabSched.Studies.Fabs;

namespace FabSched.Cli.Terminal;

/// <summary>Opens the fab that a command is about to simulate.</summary>
internal static class FabInput
{
    private const int WarningsShown = 5;

    /// <summary>Says what the files ask for that is not modelled, since the results will not show it.</summary>
    public static Fab Open(string folderZipOrKnownName)
    {
        Fab fab = FabLocator.Open(folderZipOrKnownName);
        foreach (FabProblem warning in fab.Warnings.Take(WarningsShown))
        {
            Output.Warning(warning.ToString());
        }
        if (fab.Warnings.Count > WarningsShown)
        {
            Output.Warning($"'fabsched check' lists {fab.Warnings.Count - WarningsShown} more.");
        }
        return fab;
    }
}
