using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Fabs;
using FabSched.Studies.Stages;

namespace FabSched.Service.RunKinds;

/// <summary>The first dispatcher stands for today.</summary>
internal sealed record CapacityDefinition(FabVersion Fab, IReadOnlyList<ChosenDispatcher> Dispatchers, CapacitySettings Settings)
{
    public const string File = "definition.json";
}

internal sealed class CapacityRuns(FabRegistry fabs, DispatcherChoice choice) : IRunKind
{
    public RunKind Kind => RunKind.Capacity;

    public async Task<IStagedWork> OpenAsync(IArtifactStore files)
    {
        CapacityDefinition definition = await files.RequireJsonAsync<CapacityDefinition>(CapacityDefinition.File);
        Dispatcher[] dispatchers = await Task.WhenAll(definition.Dispatchers.Select(choice.OpenAsync));
        return new StoredCapacity(files, await fabs.LoadAsync(definition.Fab), dispatchers, definition.Settings);
    }

    public async Task<string> SummariseAsync(IArtifactStore files) => (await StoredCapacity.ResultAsync(files))?.Summary ?? "";
}
