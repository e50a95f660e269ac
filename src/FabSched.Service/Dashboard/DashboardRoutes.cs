using System.Text;
using FabSched.Service.Api;
using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Live;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;
using FabSched.Studies.Training;

namespace FabSched.Service.Dashboard;

/// <summary>The dashboard's files, which hold no data and so need no key, and the two routes that exist for its sake.</summary>
internal sealed class DashboardRoutes(IArtifactStore store, FabRegistry fabs) : IRoutes
{
    private const double ExampleWarmUpDays = 5;
    private const string SvgType = "image/svg+xml";
    private const string SecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
    };

    public IEnumerable<Route> Routes =>
    [
        new("GET", "ui", "The dashboard.", _ => FileAsync("index.html")) { IsOpen = true, Gives = [new(MediaTypes[".html"])] },
        new("GET", "ui/{file}", "One of the dashboard's files.", call => FileAsync(call.Name("file")))
        {
            IsOpen = true,
            Gives = [.. MediaTypes.Values.Select(mediaType => new Content(mediaType))],
        },
        new("GET", "trainings/{id}/charts/curve.svg", "Draw the learning curve so far.", CurveAsync) { Gives = [new(SvgType)] },
        new("GET", "fabs/{name}/example-request", "Get a dispatch request for a simulated moment of the fab.", ExampleAsync)
        {
            Gives = [Content.Json<StateDocument>()],
        },
    ];

    private static Task<Reply> FileAsync(string name) => Task.FromResult(
        new Reply(
            $"{MediaTypes.GetValueOrDefault(Path.GetExtension(name))}; charset=utf-8",
            Encoding.UTF8.GetBytes(Read(name) ?? throw Refusal.NotFound($"The dashboard has no file '{name}'.", "file")))
        .With("Content-Security-Policy", SecurityPolicy)
        .With("Referrer-Policy", "no-referrer"));

    private static string? Read(string name)
    {
        using Stream? resource = typeof(DashboardRoutes).Assembly.GetManifestResourceStream($"web/{name}");
        using StreamReader? reader = resource is null ? null : new(resource);
        return name == StyleSheet.FileName ? StyleSheet.Text : reader?.ReadToEnd();
    }

    private async Task<Reply> CurveAsync(ApiCall call)
    {
        RunId run = new(RunKind.Training, call.Name("id"));
        return await StoredTraining.CurveAsync(store.Within(run.Folder())) is [_, ..] curve
            ? new(SvgType, Encoding.UTF8.GetBytes(Charts.LearningCurve(curve)))
            : throw Refusal.NotFound($"There is no {run} that has finished a generation.", "id");
    }

    private async Task<Reply> ExampleAsync(ApiCall call)
    {
        FabDescription fab = await fabs.FindAsync(call.Name("name"))
            ?? throw Refusal.NotFound($"There is no fab '{call.Name("name")}'.", "name");
        Fab loaded = await fabs.LoadAsync(fab.Version());
        CancellationToken gone = call.Request.HttpContext.RequestAborted;
        return Reply.Json(await Compute.RunAsync(
            () => StateWriter.BusiestDecision(Snapshot.WarmUp(loaded, SimulationModel.Testbed, ExampleWarmUpDays, seed: 0, gone)), gone));
    }
}
