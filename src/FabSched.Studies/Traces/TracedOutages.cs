using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Traces;

/// <summary>Writes a rollout's breakdowns and maintenances, each with what an audit of its window needs.</summary>
internal static class TracedOutages
{
    public static void Write(FabTables tables, IEnumerable<Outage> outages, Stream csv)
    {
        using CsvSheet sheet = new(
            csv, "tool", "calendar", "kind", "number", "startSeconds", "endSeconds", "calledSeconds",
            "dueSeconds", "windowSeconds", "wafersLate", "windowWafers");
        foreach (Outage outage in outages)
        {
            ToolCalendar own = tables.Calendars[outage.Calendar];
            bool isByClock = own.Calendar.Kind == OutageKind.CalendarMaintenance;
            sheet.Add(
                tables.ToolName(own.Tool),
                own.Calendar.Name,
                own.Calendar.Kind == OutageKind.Breakdown ? "breakdown" : "maintenance",
                outage.Number,
                Rounded(outage.StartSeconds),
                Rounded(outage.EndSeconds),
                Rounded(outage.CalledSeconds),
                isByClock ? Rounded(outage.CalledSeconds - outage.Late) : null,
                isByClock ? Rounded(own.Leeway) : null,
                own.CountsWafers ? Rounded(outage.Late) : null,
                own.CountsWafers ? own.Leeway : null);
        }
    }

    private static double Rounded(double number) => Math.Round(number, 3);
}
