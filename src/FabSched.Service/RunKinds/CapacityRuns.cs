using System.Text.Json.Serialization;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Stages;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Service.RunKinds;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record CapacityRequest(
    string Fab, IReadOnlyList<string>? Dispatchers = null, string? Id = null, IReadOnlyList<string>? Rule = null) : StudyRequest(Fab, Id);

/// <summary>The first dispatcher stands for today.</summary>
internal sealed record CapacityDefinition(FabVersion Fab, IReadOnlyList<ChosenDispatcher> Dispatchers, CapacitySettings Settings)
    : StudyDefinition
{
    public override Asked Asked() => new(Fab.Name, Settings, Dispatchers);
}

internal sealed class CapacityRuns(FabRegistry fabs, DispatcherChoice choice)
    : StudyRuns<CapacityRequest, CapacitySettings, CapacityDefinition>(RunKind.Capacity, CapacityReport.JsonFile)
{
    protected override async Task<CapacityDefinition> DefineAsync(
        CapacityRequest request, CapacitySettings settings, Dictionary<string, byte[]> inputs)
    {
        IReadOnlyList<string> names = request.Dispatchers ?? ["own", "odd"];
        EvaluationSettings.ValidateDispatcherCount(names.Count);
        settings.Validate();
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        return new(fab, await choice.ChooseAllAsync(names, fab, new(request.Rule)), settings);
    }

    protected override async Task<Func<IStages, IReport>> OpenAsync(CapacityDefinition definition, Func<string, Task<byte[]>> readInput)
    {
        Dispatcher[] dispatchers = await Task.WhenAll(definition.Dispatchers.Select(choice.OpenAsync));
        CapacitySteps steps = new(await fabs.LoadAsync(definition.Fab), dispatchers, definition.Settings);
        ServiceLimits.CheckSize(definition.Settings.ToEvaluation(), steps.RolloutCount);
        return stages => new CapacityReport(steps.Run(stages)) { Tested = ChosenDispatcher.Describe(definition.Dispatchers, dispatchers) };
    }
}
