using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Service.Api;

/// <summary>Beside these fields, the body holds any of <see cref="EvaluationSettings"/>.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record EvaluationRequest(
    string Fab, IReadOnlyList<string> Dispatchers, string? Id = null, IReadOnlyList<string>? Rule = null);

internal sealed record EvaluationView : ComparingView<EvaluationSettings>
{
    [SetsRequiredMembers]
    public EvaluationView(RunView run, EvaluationDefinition asked) : base(run, asked.Fab, asked.Dispatchers, asked.Settings)
    {
    }
}

internal sealed class EvaluationRoutes(RunRoutes runs, FabRegistry fabs, DispatcherChoice choice) : IRoutes
{
    public IEnumerable<Route> Routes => runs.For<EvaluationView>(
        RunKind.Evaluation, new(Reply.JsonType, typeof(EvaluationRequest), typeof(EvaluationSettings)), StartAsync, DescribeAsync);

    private static async Task<EvaluationView> DescribeAsync(RunView run, IArtifactStore files, bool full) =>
        new(run, await files.RequireJsonAsync<EvaluationDefinition>(EvaluationDefinition.File))
        {
            Result = await RunRoutes.ResultAsync(run, files, full, Report.JsonFile),
        };

    private static EvaluationSettings CheckSettings(byte[] given, int dispatchers)
    {
        EvaluationSettings.ValidateDispatcherCount(dispatchers);
        EvaluationSettings settings = StrictJson.Parse<EvaluationSettings>(given).Validate();
        ServiceLimits.CheckSize(settings, settings.RolloutCount(dispatchers));
        return settings;
    }

    private async Task<RunId> StartAsync(ApiCall call)
    {
        (EvaluationRequest request, byte[] given) = FlatBody.Split<EvaluationRequest>(await call.BodyAsync());
        RunId run = new(RunKind.Evaluation, ArtifactName.Check(request.Id ?? runs.NewId(), "id"));
        if (run.IsNightly())
        {
            throw StrictJson.Fault("id", $"must not start with '{RunId.NightlyPrefix}', which is kept for the nightly evaluation");
        }

        EvaluationSettings settings = CheckSettings(given, request.Dispatchers.Count);
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        _ = EvaluationSteps.SimulatedFab(await fabs.LoadAsync(fab), settings);
        ChosenDispatcher[] dispatchers = await choice.ChooseAllAsync(request.Dispatchers, fab, new(request.Rule));
        return await runs.SubmitAsync(
            run,
            EvaluationDefinition.File,
            new EvaluationDefinition(fab, dispatchers, settings),
            asked => new { Fab = asked.Fab.Name, Dispatchers = asked.Dispatchers.Select(chosen => chosen.Asked()), asked.Settings },
            call.Engine);
    }
}
