using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace FabSched.Service.Tests.Dashboard;

/// <summary>The page for the morning meeting, in the dashboard and as a saved file.</summary>
public sealed partial class ShiftPageTests(DashboardTests.KeyedServer server) : IClassFixture<DashboardTests.KeyedServer>
{
    [Fact]
    public async Task A_supervisor_filters_searches_zooms_and_prints_the_plan_in_local_time()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={DashboardTests.Key}#/shifts"));
        await tab.TypeAsync(("Fab", "foundry"), ("Time zone", "Asia/Kolkata"), ("Seeds", "5"));
        await tab.AssertFitsAsync("shifts");
        await tab.PressAsync("Plan the shift");
        await tab.SeeAsync("(Asia/Kolkata)");
        string[][] schedule = [.. File.ReadLines(await tab.SaveAsync("shift-schedule.csv")).Skip(1).Select(line => line.Split(','))];
        int areas = File.ReadLines(await tab.SaveAsync("shift-moves.csv")).Count() - 1;
        await UseAsync(tab, "shift", schedule, areas);

        using TempFolder folder = new();
        File.Copy(await tab.SaveAsync("report.html"), folder["report.html"]);
        Assert.Contains("Apache License", File.ReadAllText(folder["report.html"]));
        await tab.Page.GotoAsync(new Uri(folder["report.html"]).AbsoluteUri);
        await UseAsync(tab, "saved-shift", schedule, areas);
        tab.AssertClean();
    }

    private static async Task UseAsync(Tab tab, string name, string[][] schedule, int areas)
    {
        ILocator canvas = tab.Page.Locator(".gantt canvas").First, status = tab.Page.Locator(".gantt [role=status]");
        await canvas.WaitForAsync();
        await tab.AssertFitsAsync(name);
        string whole = await PictureAsync();
        await tab.PressAsync("Zoom in");
        await Patience.UntilAsync(async () => await PictureAsync() != whole);
        Assert.Equal(1 + areas, await SheetsAsync());

        string[] job = schedule.Last(row => row[1] != "");
        (string area, string tool, string lot, string start) = (job[1], job[3], job[4], job[7]);
        Assert.EndsWith("+05:30", start);
        await tab.TypeAsync(("Find a lot or tool", lot));
        Assert.Matches($"^{Regex.Escape(lot)}: .*{start[11..16]} {Regex.Escape(tool)}", await status.InnerTextAsync());

        await tab.Page.GetByLabel("Area", new() { Exact = true }).SelectOptionAsync(area);
        await tab.SeeAsync($"Print {area}");
        Assert.Equal(1, await SheetsAsync());

        Task<string> PictureAsync() => canvas.EvaluateAsync<string>("canvas => canvas.toDataURL()");

        async Task<int> SheetsAsync() => PdfPage().Count(Encoding.Latin1.GetString(await tab.Page.PdfAsync()));
    }

    [GeneratedRegex(@"/Type /Page\b")]
    private static partial Regex PdfPage();
}
