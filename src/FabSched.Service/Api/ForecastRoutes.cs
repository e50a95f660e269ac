using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Service.Api;

/// <summary>Beside these fields, the body holds any of <see cref="ForecastSettings"/>.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record ForecastRequest(string Fab, string? Id = null, string? Dispatcher = null, IReadOnlyList<string>? Rule = null)
{
    /// <summary>The live state, as a dispatch request has it.</summary>
    public JsonElement? State { get; init; }

    /// <summary>In its place, a file of any form that <c>--state</c> reads, in Base64.</summary>
    public string? StateFile { get; init; }

    public DateTime? Time { get; init; }

    public bool SkipInvalid { get; init; }
}

internal sealed record ForecastView : RunView
{
    [SetsRequiredMembers]
    public ForecastView(RunView run, ForecastDefinition definition) : base(run) =>
        (Fab, Dispatcher, Settings) = (definition.Fab.Name, definition.Dispatcher.Name, definition.Settings);

    public string Fab { get; }

    public string Dispatcher { get; }

    public ForecastSettings Settings { get; }

    /// <summary>What <c>fabsched forecast --json</c> prints. Left out of lists.</summary>
    public JsonNode? Result { get; init; }
}

internal sealed class ForecastRoutes(RunRoutes runs, ForecastRuns forecasts, FabRegistry fabs, DispatcherChoice choice) : IRoutes
{
    /// <summary>Room for the largest state in Base64.</summary>
    private const int BodyBytes = StateDocument.MostBytes / 2 * 3;

    public IEnumerable<Route> Routes => runs
        .For<ForecastView>(
            RunKind.Forecast, new(Reply.JsonType, typeof(ForecastRequest), typeof(ForecastSettings)), StartAsync, DescribeAsync)
        .Select(route => route.Takes is null ? route : route with { BodyBytes = BodyBytes });

    private static async Task<ForecastView> DescribeAsync(RunView run, IArtifactStore files, bool full) =>
        new(run, await files.RequireJsonAsync<ForecastDefinition>(ForecastDefinition.File))
        {
            Result = await RunRoutes.ResultAsync(run, files, full, ForecastReport.JsonFile),
        };

    private static byte[]? StateIn(ForecastRequest request)
    {
        switch (request)
        {
            case { State: not null, StateFile: not null }:
                throw StrictJson.Fault("stateFile", "must not be given together with state");
            case { State: { } state }:
                return state.ValueKind == JsonValueKind.Object
                    ? JsonMarshal.GetRawUtf8Value(state).ToArray()
                    : throw StrictJson.Fault("state", "must be an object. Send a file as stateFile, in Base64");
            case { StateFile: { } text }:
                return System.Buffers.Text.Base64.IsValid(text)
                    ? Convert.FromBase64String(text)
                    : throw StrictJson.Fault("stateFile", "must be a file's content in Base64");
            default:
                return request.Time is null ? null : throw StrictJson.Fault("time", "needs a state");
        }
    }

    private async Task<RunId> StartAsync(ApiCall call)
    {
        (ForecastRequest request, byte[] given) = FlatBody.Split<ForecastRequest>(await call.BodyAsync());
        RunId run = new(RunKind.Forecast, ArtifactName.Check(request.Id ?? runs.NewId(), "id"));
        ForecastSettings settings = StrictJson.Parse<ForecastSettings>(given).Validate();
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        byte[]? state = StateIn(request);
        ForecastDefinition definition = new(
            fab,
            await choice.ChooseAsync(request.Dispatcher ?? Rules.Own.Name, fab, "dispatcher", new(request.Rule)),
            settings,
            state is null ? null : StateInput.Of(state, request.Time, request.SkipInvalid));

        // A state that does not fit is a 400 now, and not a failed run later.
        _ = await forecasts.StepsAsync(definition, state);
        return await runs.SubmitAsync(
            run,
            ForecastDefinition.File,
            definition,
            asked => new { Fab = asked.Fab.Name, Dispatcher = asked.Dispatcher.Asked(), asked.Settings, asked.State },
            call.Engine,
            state is null ? null : (definition.State!.Path(), state));
    }
}
