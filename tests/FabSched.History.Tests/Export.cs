using System.Text;
using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.Simulation.Clocks;

namespace FabSched.History.Tests;

/// <summary>Histories that a test writes out by hand.</summary>
internal static class Export
{
    public const string Columns = "lot,product,step,tool,start,end\n";

    public static FabHistory Read(params (string Name, string Text)[] files) => Read(null, files);

    public static FabHistory Read(Zone? zone, params (string Name, string Text)[] files) =>
        HistoryReader.Read(files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text))), new(Zone: zone));

    /// <summary>Each stay as its lot, step, tool and times in UTC.</summary>
    public static string[] Lines(this FabHistory history) =>
    [
        .. history.Stays.ToArray().Select(stay => $"{history.Lots[stay.Lot]} {history.Steps[stay.Step]} {history.Tools[stay.Tool].Name} "
            + $"{Clock.Date(stay.Start):MM-dd HH:mm} {(stay.HasEnded ? $"{Clock.Date(stay.End):MM-dd HH:mm}" : "open")}"),
    ];
}
