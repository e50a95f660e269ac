using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace FabSched.Service.Tests.Dashboard;

/// <summary>A page in Chromium, worked by keyboard, that notes every console error, alert and request to another host.</summary>
internal sealed class Tab(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    public const int PatienceMilliseconds = 120_000;

    private const string ScreenshotVariable = "FABSCHED_SCREENSHOTS";
    private const int MostTabStops = 80;

    private readonly ConcurrentQueue<string> faults = [];

    public IPage Page => page;

    /// <summary>The answer to each question that a page asks.</summary>
    public bool Agrees { get; set; } = true;

    public string LastQuestion { get; private set; } = "";

    /// <summary>Skips the test where there is no Chromium.</summary>
    public static string RequireChromium()
    {
        string? path = (
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            from name in new[] { "chromium", "chromium-browser", "google-chrome" }
            select Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, "Needs chromium on the PATH.");
        return path;
    }

    public static async Task<Tab> OpenAsync(Uri address)
    {
        string chromium = RequireChromium();
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        Tab tab = new(playwright, browser, await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1_280, Height = 800 } }));
        tab.Watch(address);
        await tab.Page.GotoAsync(address.AbsoluteUri);
        return tab;
    }

    public Task SeeAsync(string text) =>
        page.Locator("main, dialog").GetByText(text).Filter(new() { Visible = true }).First.WaitForAsync();

    public Task UnfoldAsync(string summary) => page.Locator("summary", new() { HasText = summary }).ClickAsync();

    /// <summary>Presses a button that saves a file, and gives the file's path.</summary>
    public async Task<string> SaveAsync(string name) => await (await page.RunAndWaitForDownloadAsync(() => PressAsync(name))).PathAsync();

    /// <summary>Reaches a link or a button with the Tab key, and presses Enter.</summary>
    public async Task PressAsync(string name)
    {
        ILocator button = page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });
        await TabToAsync(button.Or(page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true })).First);
        await page.Keyboard.PressAsync("Enter");
    }

    /// <summary>Reaches each field with the Tab key, which selects what it holds, and types over that.</summary>
    public async Task TypeAsync(params (string Label, string Text)[] fields)
    {
        foreach ((string label, string text) in fields)
        {
            await TabToAsync(page.GetByLabel(label, new() { Exact = true }));
            await page.Keyboard.TypeAsync(text);
        }
    }

    /// <summary>Nothing may be cut off on a desk or a phone. Set FABSCHED_SCREENSHOTS to a folder to see both.</summary>
    public async Task AssertFitsAsync(string name)
    {
        foreach (int width in new[] { 390, 1_280 })
        {
            await page.SetViewportSizeAsync(width, 800);
            if (Environment.GetEnvironmentVariable(ScreenshotVariable) is { } folder)
            {
                await page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{width}.png"), FullPage = true });
            }
            string[] clipped = await ClippedAsync();
            Assert.True(clipped is [], $"{name} at {width} px:\n{string.Join('\n', clipped.Take(20))}");
        }
    }

    public Task<string[]> ClippedAsync() => page.EvaluateAsync<string[]>(
        File.ReadAllText(Path.Combine(Samples.Repository, "tests", "FabSched.Service.Tests", "Dashboard", "clipped.js")));

    /// <summary>Chromium logs each refused request as an error, so a test names the statuses that it provoked.</summary>
    public void AssertClean(params int[] refusals) =>
        Assert.Equal(
            refusals.Select(status => $"{status}"),
            faults.Select(fault => fault.Split("with a status of ") is [_, var rest] ? rest[..3] : fault));

    public async ValueTask DisposeAsync()
    {
        await browser.CloseAsync();
        playwright.Dispose();
    }

    private async Task TabToAsync(ILocator target)
    {
        await target.WaitForAsync();
        for (int stop = 0; !await target.EvaluateAsync<bool>("node => node === document.activeElement"); stop++)
        {
            Assert.True(stop < MostTabStops, $"The keyboard cannot reach {target}.");
            bool isAhead = await target.EvaluateAsync<bool>(
                "node => (document.activeElement.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING) !== 0");
            await page.Keyboard.PressAsync(isAhead ? "Tab" : "Shift+Tab");
        }
    }

    private void Watch(Uri home)
    {
        page.SetDefaultTimeout(PatienceMilliseconds);
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Console += (_, message) => NoteIf(message.Type == "error", message.Text);
        page.Request += (_, request) => NoteIf(IsForeign(request.Url), request.Url);
        page.Dialog += (_, dialog) =>
        {
            NoteIf(dialog.Type != "confirm", $"A script ran: {dialog.Message}");
            LastQuestion = dialog.Message;
            _ = Agrees ? dialog.AcceptAsync() : dialog.DismissAsync();
        };

        bool IsForeign(string url) => url.StartsWith("http", StringComparison.Ordinal) && new Uri(url).Authority != home.Authority;

        void NoteIf(bool isFault, string fault)
        {
            if (isFault)
            {
                faults.Enqueue(fault);
            }
        }
    }
}
