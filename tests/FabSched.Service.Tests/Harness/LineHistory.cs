using System.Globalization;
using System.Text;

namespace FabSched.Service.Tests.Harness;

/// <summary>What an MES would export of a line of three tools, which take their lots in turn. It owes nothing to our simulator.</summary>
internal sealed class LineHistory
{
    private static readonly DateTime Begin = new(2026, 1, 1);
    private static readonly (string Group, double Minutes)[] Route = [("Clean", 60), ("Etch", 70), ("Bake", 90)];

    private readonly List<(int Lot, int Step, DateTime Start, DateTime End)> stays = [];

    /// <summary>From <paramref name="slowDay"/> on, etching takes half as long again.</summary>
    public LineHistory(int days, int slowDay = int.MaxValue)
    {
        Random random = new(1);
        DateTime[] free = new DateTime[Route.Length];
        for (int lot = 0; lot < days * 12; lot++)
        {
            DateTime now = Begin.AddHours(2 * lot);
            foreach ((int step, (string group, double minutes)) in Route.Index())
            {
                DateTime start = now > free[step] ? now : free[step];
                double slowness = group == "Etch" && (start - Begin).Days >= slowDay ? 1.5 : 1;
                now = free[step] = start.AddMinutes(minutes * slowness * (0.8 + 0.4 * random.NextDouble()));
                stays.Add((lot, step, start, now));
            }
        }
    }

    public int MovesUntil(int day) => stays.Count(stay => stay.Start <= Begin.AddDays(day));

    /// <summary>The stays that were under way between two days, as known on the second: the latest have no end yet.</summary>
    public byte[] Export(int fromDay, int untilDay)
    {
        StringBuilder csv = new("lot,product,step,tool,toolGroup,area,start,end\n");
        DateTime until = Begin.AddDays(untilDay);
        foreach (var (lot, step, start, end) in stays.Where(stay => stay.End > Begin.AddDays(fromDay) && stay.Start <= until))
        {
            (string group, string known) = (Route[step].Group, end <= until ? $"{end:s}" : "");
            csv.Append(CultureInfo.InvariantCulture, $"L{lot},Diode,{step + 1},{group}-1,{group},Hall,{start:s},{known}\n");
        }
        return Encoding.UTF8.GetBytes(csv.ToString());
    }
}
