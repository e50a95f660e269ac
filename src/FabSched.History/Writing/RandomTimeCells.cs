using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Writing;

/// <summary>Writes a fitted time into a row of a fab's table.</summary>
internal static class RandomTimeCells
{
    /// <summary>Sets the four columns of a random time. Its spread's is the mean's with a 2.</summary>
    public static DraftRow SetTime(this DraftRow row, string distribution, string mean, string units, RandomTime? time, string unit)
    {
        double seconds = unit switch { "min" => Duration.Minute, "hr" => Duration.Hour, _ => Duration.Day };
        return time is null
            ? row
            : row.Set(distribution, time.Distribution).Set(mean, time.MeanSeconds / seconds)
                .Set($"{mean}2", 0.9999 * time.SpreadSeconds / seconds).Set(units, unit);
    }
}
