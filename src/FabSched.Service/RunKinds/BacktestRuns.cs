using System.Text.Json.Serialization;
using FabSched.History.Backtests;
using FabSched.History.Records;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Stages;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Service.RunKinds;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record BacktestRequest(string Fab, string? Id = null, string? Dispatcher = null, IReadOnlyList<string>? Rule = null)
    : StudyRequest(Fab, Id);

/// <summary>A version of a fab, and the version of its history that it is scored against.</summary>
internal sealed record BacktestDefinition(FabVersion Fab, ChosenHistory History, ChosenDispatcher Dispatcher, BacktestSettings Settings)
    : StudyDefinition
{
    public override Asked Asked() => new(Fab.Name, Settings) { Dispatcher = Dispatcher };
}

/// <summary>Backtests in the service, the nightly ones included.</summary>
internal sealed class BacktestRuns(FabRegistry fabs, HistoryRegistry histories, DispatcherChoice choice)
    : StudyRuns<BacktestRequest, BacktestSettings, BacktestDefinition>(RunKind.Backtest, BacktestReport.JsonFile)
{
    protected override async Task<BacktestDefinition> DefineAsync(
        BacktestRequest request, BacktestSettings settings, Dictionary<string, byte[]> inputs)
    {
        RunId.RequireNotNightly(request.Id);
        settings.Validate();
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        ChosenDispatcher dispatcher = await choice.ChooseAsync(request.Dispatcher ?? Rules.Own.Name, fab, "dispatcher", new(request.Rule));
        return new(fab, await histories.ChooseAsync(fab.Name), dispatcher, settings);
    }

    protected override async Task<Func<IStages, IReport>> OpenAsync(BacktestDefinition definition, Func<string, Task<byte[]>> readInput)
    {
        (Fab fab, Dispatcher dispatcher) = (await fabs.LoadAsync(definition.Fab), await choice.OpenAsync(definition.Dispatcher));
        FabHistory history = await histories.LoadAsync(definition.History);
        BacktestSteps steps =
            await Compute.RunAsync(() => new BacktestSteps(fab, history, dispatcher, definition.Settings), CancellationToken.None);
        IEnumerable<Term> tested = ChosenDispatcher.Describe([definition.Dispatcher], [dispatcher]);
        return stages => new BacktestReport(steps.Run(stages)) { Tested = tested };
    }
}
