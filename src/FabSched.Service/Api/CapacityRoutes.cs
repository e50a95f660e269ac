using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Service.Api;

/// <summary>Beside these fields, the body holds any of <see cref="CapacitySettings"/>.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record CapacityRequest(
    string Fab, IReadOnlyList<string>? Dispatchers = null, string? Id = null, IReadOnlyList<string>? Rule = null);

internal sealed record CapacityView : ComparingView<CapacitySettings>
{
    [SetsRequiredMembers]
    public CapacityView(RunView run, CapacityDefinition asked) : base(run, asked.Fab, asked.Dispatchers, asked.Settings)
    {
    }
}

internal sealed class CapacityRoutes(RunRoutes runs, FabRegistry fabs, DispatcherChoice choice) : IRoutes
{
    public IEnumerable<Route> Routes => runs.For<CapacityView>(
        RunKind.Capacity, new(Reply.JsonType, typeof(CapacityRequest), typeof(CapacitySettings)), StartAsync, DescribeAsync);

    private static async Task<CapacityView> DescribeAsync(RunView run, IArtifactStore files, bool full) =>
        new(run, await files.RequireJsonAsync<CapacityDefinition>(CapacityDefinition.File))
        {
            Result = await RunRoutes.ResultAsync(run, files, full, CapacityReport.JsonFile),
        };

    private async Task<RunId> StartAsync(ApiCall call)
    {
        (CapacityRequest request, byte[] given) = FlatBody.Split<CapacityRequest>(await call.BodyAsync());
        RunId run = new(RunKind.Capacity, ArtifactName.Check(request.Id ?? runs.NewId(), "id"));
        IReadOnlyList<string> names = request.Dispatchers ?? ["own", "odd"];
        EvaluationSettings.ValidateDispatcherCount(names.Count);
        CapacitySettings settings = StrictJson.Parse<CapacitySettings>(given).Validate();
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        ChosenDispatcher[] dispatchers = await choice.ChooseAllAsync(names, fab, new(request.Rule));
        CapacitySteps steps = new(await fabs.LoadAsync(fab), await Task.WhenAll(dispatchers.Select(choice.OpenAsync)), settings);
        ServiceLimits.CheckSize(steps.OfCurves, steps.RolloutCount);
        return await runs.SubmitAsync(
            run,
            CapacityDefinition.File,
            new CapacityDefinition(fab, dispatchers, settings),
            asked => new { Fab = asked.Fab.Name, Dispatchers = asked.Dispatchers.Select(chosen => chosen.Asked()), asked.Settings },
            call.Engine);
    }
}
