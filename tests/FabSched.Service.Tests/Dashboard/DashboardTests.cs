using System.Text.RegularExpressions;
using FabSched.Learning.Training;
using Microsoft.Playwright;

namespace FabSched.Service.Tests.Dashboard;

/// <summary>Chromium drives the dashboard of a server that wants a key.</summary>
public sealed class DashboardTests(DashboardTests.KeyedServer server) : IClassFixture<DashboardTests.KeyedServer>
{
    public const string Key = "a-key-for-the-dashboard-tests";
    public const string StateLabel = "State: JSON, CSV, zip or workbook";
    public const string RuleLabel = "Your rules: NAME=FORMULA on each line";
    public const string WhatIfLabel = "As text: one scenario on each line";

    [Fact]
    public async Task A_user_goes_from_an_upload_to_a_report_a_dispatch_and_the_nightly_history()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={Key}"));
        await tab.PressAsync("Fabs");
        await UploadAsync(tab, "line 3.zip", AwkwardNames.Zip());
        await tab.SeeAsync("line-3 is sound");
        await tab.AssertFitsAsync("fabs");
        await tab.PressAsync("line-3");
        await tab.SeeAsync("Highest planned load");
        await tab.AssertFitsAsync("fab");

        await StartTrainingAsync(tab, "line-3", "first", generations: 2);
        await tab.SeeAsync("Features that drive 'policy'");
        await tab.Page.GetByText("By lot type").First.ClickAsync();
        await tab.SeeAsync(AwkwardNames.Script);
        Assert.InRange(
            await tab.Page.EvaluateAsync<int>("Promise.all([...document.images].map(image => image.decode())).then(all => all.length)"),
                10, 12);
        await tab.PressAsync("Lot types");
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Heading, new() { Name = "Lot types" })).ToBeInViewportAsync();
        Assert.Contains(",'=1+1,", File.ReadAllText(await tab.SaveAsync("lot-types.csv")));
        await tab.AssertFitsAsync("report-files");

        await tab.SeeAsync("is stored, and is not in use");
        await tab.PressAsync("Put first@1 in use");
        await tab.SeeAsync("first@1 is in use");
        await DispatchAsync(tab);
        await tab.PressAsync("Nightly");
        await tab.PressAsync("Run tonight's evaluations now");
        ILocator night = tab.Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "first@1" }).Filter(new() { HasText = "odd" });
        await night.WaitForAsync();
        await tab.AssertFitsAsync("nightly");
        await night.Locator("a").First.PressAsync("Enter");
        await tab.SeeAsync("Features that drive 'first'");
        await tab.AssertFitsAsync("report");

        await RollBackAsync(tab);
        await StartTrainingAsync(tab, "demo", "second", generations: 1);
        await tab.SeeAsync("Features that drive 'policy'");
        await tab.PressAsync("Trainings");
        await tab.SeeAsync("the best rule");
        await tab.Page.GetByLabel("Show the curve of first").CheckAsync();
        await tab.Page.GetByLabel("Show the curve of second").CheckAsync();
        await Assertions.Expect(tab.Page.GetByAltText("Validation cost by generation"))
            .ToHaveAttributeAsync("src", new Regex("first.*second"), new() { Timeout = Tab.PatienceMilliseconds });
        await tab.AssertFitsAsync("curves");

        await StartTrainingAsync(tab, "demo", "third", generations: 1, objective: "paper");
        await tab.SeeAsync("is stored, and is not in use");
        await tab.PressAsync("Trainings");
        await tab.Page.GetByLabel("Show the curve of second").CheckAsync();
        await tab.Page.GetByLabel("Show the curve of third").ClickAsync();
        await tab.SeeAsync("third has another objective than second");
        await Assertions.Expect(tab.Page.GetByLabel("Show the curve of third")).Not.ToBeCheckedAsync();

        Assert.DoesNotContain(Key, tab.Page.Url);
        tab.AssertClean();
    }

    [Fact]
    public async Task The_first_page_leads_from_a_history_to_a_forecast_and_the_night_finds_where_the_model_drifts()
    {
        LineHistory line = new(days: 60, slowDay: 30);
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={Key}"));
        await tab.TypeAsync(("Your fab's name", "diodes"));
        await tab.AssertFitsAsync("start");
        await AddAsync(line.Export(0, 29));
        await tab.SeeAsync("Fit a model first");
        await AddAsync(line.Export(28, 30));
        await tab.SeeAsync($"New moves: {line.MovesUntil(30) - line.MovesUntil(29)}.");
        await tab.AssertFitsAsync("history");

        await tab.PressAsync("Fit the model");
        await tab.SeeAsync("diodes@1 is in use");
        await tab.AssertFitsAsync("fit");
        await tab.PressAsync("Forecast from the end of the history");
        await tab.SeeAsync("Where lots will queue");
        await tab.PressAsync("Fits");
        await tab.SeeAsync("3 tools");
        await tab.AssertFitsAsync("fits");

        await tab.PressAsync("diodes");
        await AddAsync(line.Export(30, 60));
        await tab.SeeAsync("New moves");
        await tab.PressAsync("Nightly");
        await tab.PressAsync("Run tonight's evaluations now");
        ILocator night = tab.Page.GetByRole(AriaRole.Row, new() { Name = "diodes@1 drifted Etch" });
        await night.WaitForAsync();
        await tab.AssertFitsAsync("nightly-drift");
        await night.Locator("a").First.PressAsync("Enter");
        await tab.SeeAsync("backtest.json");
        await tab.AssertFitsAsync("backtest");
        await tab.PressAsync("Backtests");
        await tab.SeeAsync("Start backtest");
        await tab.AssertFitsAsync("backtests");
        await tab.PressAsync("Start");
        await tab.PressAsync("diodes");
        await tab.SeeAsync("It has drifted at Etch");
        await tab.AssertFitsAsync("history-drift");
        tab.AssertClean();

        async Task AddAsync(byte[] export)
        {
            await tab.Page.GetByLabel("History files")
                .SetInputFilesAsync(new FilePayload { Name = "moves.csv", MimeType = "text/csv", Buffer = export });
            await tab.PressAsync("Add to the history");
        }
    }

    [Fact]
    public async Task Nothing_is_replaced_or_goes_live_before_the_user_agrees()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={Key}#/fabs"));
        await tab.TypeAsync(("Name", "typed"));
        await UploadAsync(tab, "demo.zip", Samples.DemoZip());
        await tab.SeeAsync("typed is sound");

        tab.Agrees = false;
        await UploadAsync(tab, "other.zip", Samples.OverloadedDemoZip);
        await tab.SeeAsync("typed is unchanged");
        Assert.Matches("(?s)version 2 of the fab typed.*replaces version 1.*above 100%", tab.LastQuestion);
        tab.Agrees = true;
        await tab.PressAsync("typed");
        await tab.PressAsync("Use 2");
        await tab.SeeAsync("above 100%");
        await tab.PressAsync("Roll back to 1");
        await tab.SeeAsync("Version 1 of typed is now in use");
        Assert.Equal(0, await tab.Page.GetByText("above 100%").CountAsync());
        await tab.AssertFitsAsync("fab-versions");

        await tab.TypeAsync(("Their word, a comma and our word, on each line", "LOG-7,logic"));
        await tab.PressAsync("Save the map");
        await tab.SeeAsync("The map is saved");
        await tab.PressAsync("Forecasts");
        await tab.TypeAsync(("Fab", "demo"), ("Days to simulate", "1"), ("Seeds", "2"), ("Time of the state", "2025-03-05 06:00"));
        await tab.Page.GetByLabel(StateLabel).SetInputFilesAsync(
            new FilePayload { Name = "lots.csv", MimeType = "text/csv", Buffer = "id,product,step,fab\nA1,LOG-7,1,Typed"u8.ToArray() });
        await tab.SeeAsync("The state names the fab typed");
        await tab.AssertFitsAsync("forecast-fab");
        await tab.PressAsync("Start forecast");
        await tab.SeeAsync("Every lot");

        await UploadPolicyAsync(tab, "stray", "if(toolGroup == 'Nowhere', 0, 1)"u8.ToArray());
        await tab.SeeAsync("No version is in use");
        await tab.SeeAsync("It fits none of the fabs");
        await tab.AssertFitsAsync("policy-stored");
        await tab.PressAsync("Nightly");
        await tab.PressAsync("Run tonight's evaluations now");
        await tab.SeeAsync("Skipped: 1");
        await tab.Page.GetByRole(AriaRole.Row, new() { Name = "stray@1 skipped It fits none of the fabs" }).WaitForAsync();
        await tab.AssertFitsAsync("nightly-skipped");

        await CompareAsync();
        await tab.SeeAsync("mine is the typed rule -waiting");
        tab.Agrees = false;
        await CompareAsync();
        await tab.SeeAsync("The name twice is taken");
        tab.Agrees = true;
        await tab.PressAsync("Start evaluation");
        await tab.SeeAsync("Evaluation twice-2");
        tab.AssertClean();

        async Task CompareAsync()
        {
            await tab.PressAsync("Evaluations");
            await tab.TypeAsync(("Name", "twice"), ("Days to simulate", "2"), ("Seeds", "2"), ("Warm-up days", "2"));
            await tab.UnfoldAsync("Type your own rule");
            await tab.TypeAsync((RuleLabel, "mine=-waiting"));
            await tab.PressAsync("Start evaluation");
        }
    }

    [Fact]
    public async Task A_forecast_starts_from_tables_and_its_lots_are_searched_and_sorted_here_and_in_the_saved_report()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={Key}#/forecasts"));
        await tab.Page.GetByLabel(StateLabel).SetInputFilesAsync(
            new FilePayload { Name = "today.zip", MimeType = "application/zip", Buffer = Samples.StateZip() });
        await tab.TypeAsync(("Fab", "demo"), ("Days to simulate", "10"), ("Seeds", "20"));
        await tab.AssertFitsAsync("forecasts");
        await tab.PressAsync("Start forecast");
        await tab.SeeAsync("Where lots will queue");
        await tab.AssertFitsAsync("forecast");
        await SearchAndSortAsync(tab);

        using TempFolder folder = new();
        File.Copy(await tab.SaveAsync("report.html"), folder["report.html"]);
        await tab.Page.GotoAsync(new Uri(folder["report.html"]).AbsoluteUri);
        await tab.AssertFitsAsync("saved-forecast");
        await SearchAndSortAsync(tab);
        tab.AssertClean();

        static async Task SearchAndSortAsync(Tab tab)
        {
            ILocator lots = tab.Page.GetByLabel("Every lot", new() { Exact = true });
            await tab.PressAsync("Due");
            await tab.PressAsync("Due");
            IReadOnlyList<string> due = await lots.Locator("[data-label=Due]").AllInnerTextsAsync();
            Assert.Equal(20, due.Count);
            Assert.Equal(due.OrderDescending(StringComparer.Ordinal), due);

            string id = await lots.Locator("tbody th").Last.InnerTextAsync();
            await tab.TypeAsync(("Search: Every lot", $"{id} {due[^1]}"));
            Assert.Equal([id], await lots.Locator("tbody th").AllInnerTextsAsync());
        }
    }

    [Fact]
    public async Task A_what_if_and_a_capacity_study_are_asked_for_and_their_lists_show_the_answers()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={Key}#/evaluations"));
        await tab.TypeAsync(
            ("Fab", "demo"), ("Dispatchers, the baseline first", "fifo"), ("Days to simulate", "10"), ("Seeds", "2"),
            ("Warm-up days", "10"), (WhatIfLabel, "tools:Implanter=+1\ndown:CVD#2=2..5,starts=1.03"));
        await tab.PressAsync("Start evaluation");
        await tab.SeeAsync("The change in cycle time");
        await tab.AssertFitsAsync("what-if");
        await tab.PressAsync("Evaluations");
        await tab.SeeAsync("'fifo' has a cycle time of");

        await tab.PressAsync("Capacity");
        await tab.SeeAsync("Start capacity study");
        await tab.TypeAsync(
            ("Fab", "demo"), ("Days to simulate", "10"), ("Seeds", "2"), ("Warm-up days", "10"), ("Days to settle", "0"),
            ("Factors on starts", "0.8, 0.9"));
        await tab.AssertFitsAsync("capacities");
        await tab.PressAsync("Start capacity study");
        await tab.SeeAsync("The operating curve");
        await tab.AssertFitsAsync("capacity");

        await tab.PressAsync("Fabs");
        await tab.PressAsync("foundry");
        await tab.SeeAsync("Tightest qualifications");
        await tab.AssertFitsAsync("foundry");
        tab.AssertClean();
    }

    [Fact]
    public async Task A_training_is_watched_paused_resumed_and_cancelled()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync($"ui?code={Key}"));
        await StartTrainingAsync(tab, "demo", "long", generations: 5_000);
        await tab.Page.GetByAltText("Training cost by generation").WaitForAsync();
        await tab.AssertFitsAsync("training");

        foreach ((string button, string status) in new[] { ("Pause", "paused"), ("Resume", "running"), ("Cancel", "cancelled") })
        {
            await tab.PressAsync(button);
            await tab.SeeAsync(status);
        }

        await tab.SeeAsync("Stopped after");
        await tab.PressAsync("Trainings");
        await tab.Page.GetByRole(AriaRole.Row, new() { Name = "long cancelled" }).WaitForAsync();
        await tab.AssertFitsAsync("trainings");
        tab.AssertClean();
    }

    [Fact]
    public async Task An_open_tab_asks_ever_less_often_and_not_at_all_while_it_is_hidden_or_its_run_is_paused()
    {
        using TempFolder data = new();
        await using Server idle = await Server.StartAsync(data.Path, ["--api-only"]);
        string training = await idle.Api.TrainAsync("idle", Samples.Settings);
        await using Tab tab = await Tab.OpenAsync(new(idle.Api.Http.BaseAddress!, "ui#/fabs"));
        await tab.Page.Clock.InstallAsync();
        await tab.Page.GotoAsync($"{idle.Api.Http.BaseAddress}ui#/{training}");
        await tab.SeeAsync("pending");
        // Counted as they are made, and answered at once, so that the page's clock can run ahead.
        await tab.Page.EvaluateAsync(
            """
            run => {
              const real = fetch;
              window.polls = 0;
              window.fetch = async (path, options) =>
                options.method === "GET" ? (polls++, { ok: true, json: async () => JSON.parse(run) }) : real(path, options);
            }
            """,
            (await idle.Api.GetAsync(training)).ToJsonString());

        // A real request that is still under way would hold up the page while its clock runs ahead.
        await Patience.UntilAsync(() => tab.Page.EvaluateAsync<bool>("polls > 0"));
        Assert.InRange(await PollsInAnHourAsync(), 60, 90);
        await HideAsync(true);
        Assert.Equal(0, await PollsInAnHourAsync());
        await HideAsync(false);
        Assert.InRange(await PollsInAnHourAsync(), 55, 65);

        await tab.PressAsync("Pause");
        await tab.SeeAsync("paused");
        Assert.Equal(0, await PollsInAnHourAsync());

        Task HideAsync(bool hidden) => tab.Page.EvaluateAsync(
            """
            value => {
              Object.defineProperty(document, "hidden", { value, configurable: true });
              document.dispatchEvent(new Event("visibilitychange"));
            }
            """,
            hidden);

        async Task<int> PollsInAnHourAsync()
        {
            await tab.Page.EvaluateAsync("polls = 0");
            await tab.Page.Clock.RunForAsync("01:00:00");
            return await tab.Page.EvaluateAsync<int>("polls");
        }
    }

    [Fact]
    public async Task A_wrong_key_a_broken_zip_and_a_misspelt_rule_are_explained_and_can_be_put_right()
    {
        await using Tab tab = await Tab.OpenAsync(await server.AddressAsync("ui/?code=wrong#/fabs"));
        await tab.SeeAsync("did not accept that key");
        await tab.AssertFitsAsync("key");
        await tab.TypeAsync(("Key", Key));
        await tab.PressAsync("Use this key");

        await UploadAsync(tab, "broken.zip", Samples.DemoZip(text => text.Replace("constant", AwkwardNames.Script)));
        await tab.SeeAsync($"'{AwkwardNames.Script}'");
        await tab.AssertFitsAsync("fabs-refused");

        const string Dispatchers = "Dispatchers, the baseline first";
        await tab.PressAsync("Evaluations");
        await tab.TypeAsync((Dispatchers, "fifo, odf"), ("Warm-up days", "5"), ("Days to simulate", "5"), ("Seeds", "2"));
        await tab.PressAsync("Start evaluation");
        await tab.SeeAsync("not 'odf'");
        await tab.AssertFitsAsync("evaluations");
        await Assertions.Expect(tab.Page.GetByLabel(Dispatchers)).ToBeFocusedAsync();
        await tab.Page.GetByLabel(Dispatchers).FillAsync("fifo, odd");
        await tab.PressAsync("Start evaluation");
        await tab.SeeAsync("5 days on seeds 0 to 1");

        tab.AssertClean(401, 400, 400);
    }

    [Fact]
    public async Task A_saved_report_opens_from_the_disk_by_itself()
    {
        Tab.RequireChromium();
        using TempFolder folder = new();
        File.WriteAllBytes(folder["fab.zip"], AwkwardNames.Zip());
        string[] options = ["--warmup", "10", "--days", "10", "--seeds", "2", "--out", folder.Path];
        (await Tool.RunAsync(["evaluate", folder["fab.zip"], .. options])).Succeeded();

        await using Tab tab = await Tab.OpenAsync(new(folder["report.html"]));

        await tab.Page.GetByText("By lot type").First.ClickAsync();
        await tab.SeeAsync(AwkwardNames.Script);
        await tab.AssertFitsAsync("saved-report");
        Assert.True(await tab.Page.EvaluateAsync<bool>(
            "document.images.length > 0 && [...document.images].every(image => image.naturalWidth > 0)"));

        // The check itself must be able to fail.
        await tab.Page.EvaluateAsync("document.querySelector('table').style.minWidth = '90rem'");
        Assert.Contains(await tab.ClippedAsync(), fault => fault.Contains("off the screen", StringComparison.Ordinal));
        tab.AssertClean();
    }

    private static async Task UploadAsync(Tab tab, string name, byte[] zip)
    {
        await tab.Page.GetByLabel("Zip or workbook")
            .SetInputFilesAsync(new FilePayload { Name = name, MimeType = "application/zip", Buffer = zip });
        await tab.PressAsync("Upload");
    }

    private static async Task StartTrainingAsync(Tab tab, string fab, string name, int generations, string? objective = null)
    {
        await tab.PressAsync("Trainings");
        await Assertions.Expect(tab.Page.GetByLabel("Population"))
            .ToHaveAttributeAsync("placeholder", $"{TrainingSettings.Default.Population}", new() { Timeout = Tab.PatienceMilliseconds });
        await tab.TypeAsync(
            ("Fab", fab), ("Name", name), ("Warm-up days", "15"), ("Days to simulate", "4"), ("Architecture", "linear"),
            ("Population", "2"), ("Generations", $"{generations}"), ("Test seeds", "3"));
        if (objective is not null)
        {
            await tab.UnfoldAsync("More settings");
            await tab.TypeAsync(("Objective", objective));
        }

        await tab.PressAsync("Start training");
    }

    private static async Task DispatchAsync(Tab tab)
    {
        await tab.PressAsync("Dispatch");
        await tab.TypeAsync(("Dispatcher", "first"), ("Fab", "line-3"));
        await tab.UnfoldAsync("What a state holds");
        await tab.Page.GetByLabel(StateLabel).SetInputFilesAsync(new FilePayload
        {
            Name = "state.json",
            MimeType = "application/json",
            Buffer = File.ReadAllBytes(await tab.SaveAsync("Save a simulated state to edit")),
        });
        await tab.PressAsync("Send");
        await tab.SeeAsync("The answer for state.json");
        await tab.SeeAsync("(UTC), under 'first', version 1");
        await tab.AssertFitsAsync("dispatch");

        ILocator blocked = tab.Page.GetByLabel("Waiting lots", new() { Exact = true }).Locator("td[data-label='Tool group']");
        string group = await blocked.First.InnerTextAsync();
        Assert.Contains(await blocked.AllInnerTextsAsync(), other => other != group);
        await tab.Page.GetByLabel("Tool group", new() { Exact = true }).SelectOptionAsync(group);
        Assert.Equal([group], (await blocked.AllInnerTextsAsync()).Distinct());

        await tab.TypeAsync(("Dispatcher", "own"));
        await tab.PressAsync("Send");
        await tab.SeeAsync("under the fab's current rule");
        await Assertions.Expect(tab.Page.GetByLabel("Tool group", new() { Exact = true })).ToHaveValueAsync(group);
    }

    private static async Task UploadPolicyAsync(Tab tab, string name, byte[] content)
    {
        await tab.PressAsync("Policies");
        await tab.Page.GetByLabel("Policy or rule file").SetInputFilesAsync(
            new FilePayload { Name = "policy.json", MimeType = "application/json", Buffer = content });
        await tab.TypeAsync(("Name", name));
        await tab.AssertFitsAsync("policies");
        await tab.PressAsync("Upload");
    }

    private static async Task RollBackAsync(Tab tab)
    {
        await UploadPolicyAsync(tab, "first", (await Samples.UndisturbedAsync()).Policy);
        await tab.PressAsync("Use 2");
        await tab.PressAsync("Roll back to 1");
        await tab.Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "first@1in use" }).WaitForAsync();
        await tab.AssertFitsAsync("policy");
    }

    /// <summary>Starts on first use, so that nothing starts where the tests are skipped.</summary>
    public sealed class KeyedServer : IAsyncDisposable
    {
        private readonly TempFolder data = new();
        private Server? started;

        public async Task<Uri> AddressAsync(string path)
        {
            Tab.RequireChromium();
            started ??= await Server.StartAsync(
                data.Path,
                ["--threads", "2"],
                ("FABSCHED_API_KEY", Key),
                ("FABSCHED_NIGHTLY_WARMUP", "10"), ("FABSCHED_NIGHTLY_DAYS", "10"), ("FABSCHED_NIGHTLY_SEEDS", "3"));
            return new(started.Api.Http.BaseAddress!, path);
        }

        public async ValueTask DisposeAsync()
        {
            await (started?.DisposeAsync() ?? ValueTask.CompletedTask);
            data.Dispose();
        }
    }
}
