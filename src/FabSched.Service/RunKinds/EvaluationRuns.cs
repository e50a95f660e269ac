using System.Text.Json.Serialization;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Service.RunKinds;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record EvaluationRequest(
    string Fab, IReadOnlyList<string> Dispatchers, string? Id = null, IReadOnlyList<string>? Rule = null) : StudyRequest(Fab, Id);

/// <summary>What an evaluation in the service compares. <paramref name="Night"/> is set if it is a nightly one.</summary>
internal sealed record EvaluationDefinition(
    FabVersion Fab, IReadOnlyList<ChosenDispatcher> Dispatchers, EvaluationSettings Settings, DateOnly? Night = null) : StudyDefinition
{
    public override Asked Asked() => new(Fab.Name, Settings with { Plans = PlanFiles.Hashes(Settings.Plans) }, Dispatchers);
}

/// <summary>Evaluations in the service, the nightly ones included.</summary>
internal sealed class EvaluationRuns(FabRegistry fabs, DispatcherChoice choice)
    : StudyRuns<EvaluationRequest, EvaluationSettings, EvaluationDefinition>(RunKind.Evaluation, Report.JsonFile)
{
    /// <summary>With room for the starts plans in Base64.</summary>
    public override int BodyBytes => base.BodyBytes + PlanFiles.MostBytes / 2 * 3;

    public override async Task<string> SummariseAsync(IArtifactStore files) =>
        await StoredEvaluation.ResultAsync(files) is { } result ? new Answer(result).Headline : "";

    protected override async Task<EvaluationDefinition> DefineAsync(
        EvaluationRequest request, EvaluationSettings settings, Dictionary<string, byte[]> inputs)
    {
        RunId.RequireNotNightly(request.Id);
        EvaluationSettings.ValidateDispatcherCount(request.Dispatchers.Count);
        ServiceLimits.CheckSize(settings.Validate(), settings.MostRollouts(request.Dispatchers.Count));
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        return new(fab, await choice.ChooseAllAsync(request.Dispatchers, fab, new(request.Rule)), settings);
    }

    protected override async Task<Func<IStages, IReport>> OpenAsync(EvaluationDefinition definition, Func<string, Task<byte[]>> readInput)
    {
        Fab fab = await fabs.LoadAsync(definition.Fab);
        _ = EvaluationSteps.SimulatedFab(fab, definition.Settings);
        Dispatcher[] dispatchers = await Task.WhenAll(definition.Dispatchers.Select(choice.OpenAsync));
        return stages => Report.Of(stages, fab, dispatchers, definition.Settings, profiled: dispatchers) with
        {
            Tested = ChosenDispatcher.Describe(definition.Dispatchers, dispatchers),
        };
    }
}
