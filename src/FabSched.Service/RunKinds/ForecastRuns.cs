using System.Text.Json.Serialization;
using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Service.RunKinds;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record ForecastRequest(string Fab, string? Id = null, string? Dispatcher = null, IReadOnlyList<string>? Rule = null)
    : StateRequest(Fab, Id)
{
    /// <summary>In place of a state: start from the end of the fab's history.</summary>
    public bool FromHistory { get; init; }
}

/// <summary>What a forecast in the service looks ahead from. Without a state or a history, that is the fab's initial lots.</summary>
internal sealed record ForecastDefinition(FabVersion Fab, ChosenDispatcher Dispatcher, ForecastSettings Settings, StateInput? State = null)
    : StudyDefinition
{
    public ChosenHistory? History { get; init; }

    public override Asked Asked() => new(Fab.Name, Settings with { Plans = PlanFiles.Hashes(Settings.Plans) })
    {
        Dispatcher = Dispatcher,
        State = History is null ? State : "history",
    };
}

internal sealed class ForecastRuns(FabRegistry fabs, FabMaps maps, HistoryRegistry histories, DispatcherChoice choice)
    : StudyRuns<ForecastRequest, ForecastSettings, ForecastDefinition>(RunKind.Forecast, ForecastReport.JsonFile)
{
    public override int BodyBytes => StateRequest.MostBytes;

    protected override async Task<ForecastDefinition> DefineAsync(
        ForecastRequest request, ForecastSettings settings, Dictionary<string, byte[]> inputs)
    {
        settings.Validate();
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        ChosenDispatcher dispatcher = await choice.ChooseAsync(request.Dispatcher ?? Rules.Own.Name, fab, "dispatcher", new(request.Rule));
        StateInput? state = request.AddStateTo(inputs, (await maps.FindAsync(fab.Name))?.Text);
        return request.FromHistory && state is not null
            ? throw StrictJson.Fault("fromHistory", "must not be given together with a state")
            : new(fab, dispatcher, settings, state) { History = request.FromHistory ? await histories.ChooseAsync(fab.Name) : null };
    }

    protected override async Task<Func<IStages, IReport>> OpenAsync(ForecastDefinition definition, Func<string, Task<byte[]>> readInput)
    {
        byte[]? state = definition.State is { } input ? await readInput(input.Path()) : null;
        (Fab fab, Dispatcher dispatcher) = (await fabs.LoadAsync(definition.Fab), await choice.OpenAsync(definition.Dispatcher));
        FabHistory? history = definition.History is { } chosen ? await histories.LoadAsync(chosen) : null;
        StateDocument? Start() => history is null ? definition.State?.Read(state!) : StateAtEnd.Of(history, fab.Definition);
        ForecastSteps steps =
            await Compute.RunAsync(() => new ForecastSteps(fab, Start(), dispatcher, definition.Settings), CancellationToken.None);
        IEnumerable<Term> tested = ChosenDispatcher.Describe([definition.Dispatcher], [dispatcher]);
        return stages => new ForecastReport(steps.Run(stages)) { Tested = tested };
    }
}
