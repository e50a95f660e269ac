using Microsoft.Playwright;
using static FabSched.Service.Tests.Dashboard.DashboardTests;

namespace FabSched.Service.Tests.Dashboard;

/// <summary>What the dashboard's forms do for someone who has read no docs.</summary>
public sealed class FormTests
{
    private const string OddKey = "clé 鍵&=+";

    [Fact]
    public async Task Forms_offer_the_fabs_names_and_explain_mistakes_in_their_own_words()
    {
        Tab.RequireChromium();
        using TempFolder data = new(), files = new();
        await using Server server = await Server.StartAsync(data.Path, ["--api-only"], ("FABSCHED_API_KEY", OddKey));
        await using Tab tab = await Tab.OpenAsync(new(server.Api.Http.BaseAddress!, "ui"));
        await GiveKeyAsync(tab);
        await tab.SeeAsync("Bring your own fab");
        await tab.AssertFitsAsync("questions");

        await BuildWhatIfsAsync(tab);
        await TypeRuleAsync(tab);

        // The key stops working, and the form is sent once it has been given again.
        await tab.Page.EvaluateAsync("sessionStorage.setItem('fabsched-key', 'old')");
        await tab.TypeAsync(("Seeds", "0"));
        await tab.PressAsync("Start evaluation");
        await tab.SeeAsync("did not accept that key");
        await GiveKeyAsync(tab);
        await tab.SeeAsync("“Seeds” must be");

        await MendStateAsync(tab, files["lots.csv"]);

        await tab.PressAsync("Trace");
        await tab.TypeAsync(("Tool or lot", "CVD#2"));
        await tab.PressAsync("Follow it");
        ILocator firstLot = tab.Page.Locator("[data-label=Lot] button").First;
        string lot = await firstLot.InnerTextAsync();
        await firstLot.ClickAsync();
        await tab.SeeAsync($"{lot}: ");
        Assert.Contains("CVD#2", await tab.Page.Locator("[data-label=Tool]").AllInnerTextsAsync());
        await tab.AssertFitsAsync("trace");
        tab.AssertClean(401, 401, 400, 400);
    }

    private static async Task GiveKeyAsync(Tab tab)
    {
        await tab.Page.GetByLabel("Key", new() { Exact = true }).FillAsync(OddKey);
        await tab.PressAsync("Use this key");
    }

    private static async Task BuildWhatIfsAsync(Tab tab)
    {
        await tab.PressAsync("What would one more tool save?");
        await ChooseAsync("Tool group", "Implanter");
        await tab.PressAsync("Add another scenario");
        await ChooseAsync("Change", "down");
        await ChooseAsync("Tool", "CVD#2");
        await tab.PressAsync("Add a change to this scenario");
        await ChooseAsync("Change", "starts");
        await Assertions.Expect(tab.Page.GetByLabel(WhatIfLabel))
            .ToHaveValueAsync("tools:Implanter=+1\ndown:CVD#2=0..3,starts=1.03", new() { Timeout = Tab.PatienceMilliseconds });

        Task ChooseAsync(string label, string value) => tab.Page.GetByLabel(label, new() { Exact = true }).SelectOptionAsync(value);
    }

    private static async Task TypeRuleAsync(Tab tab)
    {
        await tab.UnfoldAsync("Type your own rule");
        await tab.Page.GetByLabel(RuleLabel).FillAsync("mine=-waitng");
        await tab.SeeAsync("did you mean 'waiting'?");

        // Sorted by name, earlierWaiting comes before waiting, and yet the exact match must lead.
        await tab.PressAsync("Feature");
        await tab.TypeAsync(("Search: Features", "waiting"));
        ILocator found = tab.Page.GetByLabel("Features", new() { Exact = true }).Locator("tbody th");
        Assert.Equal(["waiting", "earlierWaiting"], (await found.AllInnerTextsAsync()).Take(2));
        await tab.AssertFitsAsync("what-if-builder");
        await tab.Page.GetByLabel(RuleLabel).FillAsync("mine=-waiting");
        await tab.SeeAsync("No mistake found");
    }

    private static async Task MendStateAsync(Tab tab, string path)
    {
        await tab.PressAsync("Dispatch");
        await File.WriteAllTextAsync(path, "id,product,step\nA1,logic,1\n");
        await tab.Page.GetByLabel(StateLabel).SetInputFilesAsync(path);
        await tab.PressAsync("Send");
        await tab.SeeAsync("give “Time of the state”");

        await File.WriteAllTextAsync(path, "id,product,step,time\nA1,logic,1,2026-03-02 06:00\n");
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddMinutes(1));
        await tab.PressAsync("Send");
        await tab.SeeAsync("lots.csv has changed since you chose it");
    }
}
