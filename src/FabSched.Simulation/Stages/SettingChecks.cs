namespace FabSched.Simulation.Stages;

/// <summary>Refuses a study's setting by the name of its field.</summary>
internal static class SettingChecks
{
    // JavaScript reads these numbers from JSON, and holds whole numbers exactly only up to 2^53.
    public static void RequireSeed(long seed, string field) => Require(seed is >= 0 and <= (long)1e15, field, "from 0 to 10^15", seed);

    public static void Require(bool holds, string field, string expectation, object given)
    {
        if (!holds)
        {
            throw new InputException($"{field} must be {expectation}, not {given}.", field);
        }
    }
}
