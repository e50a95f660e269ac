using System.Text;
using FabSched.History.Backtests;
using FabSched.Learning.Training;
using FabSched.Learning.TypedRules;
using FabSched.Service.Api;
using FabSched.Service.Refusals;
using FabSched.Service.Runs;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Shifts;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Drawing;
using FabSched.Studies.Reports;
using FabSched.Studies.Training;

namespace FabSched.Service.Dashboard;

/// <summary>The dashboard's files, which hold no data and so need no key, and its learning curves.</summary>
internal sealed class DashboardRoutes(IArtifactStore store) : IRoutes
{
    private const int MostOverlaid = 16;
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
        new("GET", "ui/defaults", "The settings that runs take unless they are given others.", _ => Task.FromResult(Reply.Json(Defaults())))
        {
            IsOpen = true,
            Gives = [new(Reply.JsonType)],
        },
        new("GET", "ui/{file}", "One of the dashboard's files.", call => FileAsync(call.Name("file")))
        {
            IsOpen = true,
            Gives = [.. MediaTypes.Values.Select(mediaType => new Content(mediaType))],
        },
        new("GET", "trainings/{id}/charts/curve.svg", "Draw the learning curve so far.", CurveAsync)
        {
            Gives = [new(SvgType)],
            Query =
            [
                ("with", $"Up to {MostOverlaid - 1} other trainings, separated by commas, whose validations to draw beside this one's."),
                ("size", "narrow for a phone, or wide (default)."),
            ],
        },
    ];

    private static object Defaults() => new
    {
        Trainings = TrainingSettings.Default,
        PaperTrainings = TrainingSettings.Paper,
        Evaluations = new EvaluationSettings(),
        Forecasts = new ForecastSettings(),
        Shifts = new ShiftSettings(),
        Backtests = new BacktestSettings(),
        Capacities = new CapacitySettings(),
        Rules = DispatcherLocator.RuleNames,
        Meanings = DispatcherLocator.RuleNames.Append(Additions.WindowsFirst).Concat(Decision.All.Select(each => each.Addition.Suffix))
            .SelectMany(Glossary.OfDispatcher),
        Vocabulary.Features,
    };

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
        return reader?.ReadToEnd() ?? PageAssets.Find(name);
    }

    private async Task<Reply> CurveAsync(ApiCall call)
    {
        double width = call.Query("size") switch
        {
            null or "wide" => Plot.Wide,
            "narrow" => Plot.Narrow,
            var size => throw StrictJson.Fault("size", $"must be narrow or wide, not '{StrictJson.Excerpt(size)}'"),
        };
        string[]? others = call.Query("with")?.Split(',', StringSplitOptions.RemoveEmptyEntries);
        if (others?.Length >= MostOverlaid)
        {
            throw StrictJson.Fault("with", $"must name at most {MostOverlaid - 1} trainings, not {others.Length}");
        }

        (string Name, IReadOnlyList<CurvePoint> Curve)[] curves = await Task.WhenAll(
            (others ?? []).Select(id => ReadAsync(ArtifactName.Check(id, "with"), "with")).Prepend(ReadAsync(call.Name("id"), "id")));
        Chart chart = others is null ? LearningCurves.Of(curves[0].Curve) : LearningCurves.Overlay(curves);
        return new(SvgType, Encoding.UTF8.GetBytes(chart(width)));

        async Task<(string, IReadOnlyList<CurvePoint>)> ReadAsync(string id, string field) =>
            await StoredTraining.CurveAsync(store.Within(new RunId(RunKind.Training, id).Folder())) is [_, ..] curve
                ? (id, curve)
                : throw Refusal.NotFound($"There is no training '{id}' that has finished a generation.", field);
    }
}
