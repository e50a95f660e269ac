using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Forecasts;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Forecasts;
using FabSched.Studies.Stages;

namespace FabSched.Service.RunKinds;

internal sealed class ForecastRuns(FabRegistry fabs, DispatcherChoice choice) : IRunKind
{
    public RunKind Kind => RunKind.Forecast;

    public async Task<IStagedWork> OpenAsync(IArtifactStore files)
    {
        ForecastDefinition definition = await files.RequireJsonAsync<ForecastDefinition>(ForecastDefinition.File);
        byte[]? state = definition.State is { } input ? await files.RequireAsync(input.Path()) : null;
        return new StoredForecast(files, await StepsAsync(definition, state));
    }

    public async Task<string> SummariseAsync(IArtifactStore files) => (await StoredForecast.ResultAsync(files))?.Summary ?? "";

    /// <exception cref="InputException">A setting is out of range, or the state does not fit the fab.</exception>
    public async Task<ForecastSteps> StepsAsync(ForecastDefinition definition, byte[]? state)
    {
        (Fab fab, Dispatcher dispatcher) = (await fabs.LoadAsync(definition.Fab), await choice.OpenAsync(definition.Dispatcher));
        return await Compute.RunAsync(
            () => new ForecastSteps(fab, definition.State?.Read(state!), dispatcher, definition.Settings), CancellationToken.None);
    }
}
