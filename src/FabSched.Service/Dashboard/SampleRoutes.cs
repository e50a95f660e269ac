using FabSched.Service.Api;
using FabSched.Service.Registry;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using FabSched.Studies.Fabs;
using FabSched.Studies.Stages;
using FabSched.Studies.Traces;

namespace FabSched.Service.Dashboard;

/// <summary>The stays of one lot or on one tool, in so many days, and the zone of the fab's clocks.</summary>
internal sealed record Stays(double Days, string Zone, IReadOnlyList<Stay> Items);

/// <summary>The routes that simulate a few days of a fab while the caller waits.</summary>
internal sealed class SampleRoutes(FabRegistry fabs, DispatcherChoice choice) : IRoutes
{
    private const double WarmUpDays = 5;
    private const double TracedDays = 7;

    public IEnumerable<Route> Routes =>
    [
        new("GET", "fabs/{name}/example-request", "Get a dispatch request for a simulated moment of the fab.", ExampleAsync)
        {
            Gives = [Content.Json<StateDocument>()],
        },
        new("GET", "fabs/{name}/stays", "Follow one lot or one tool through a simulated week of the fab.", StaysAsync)
        {
            Gives = [Content.Json<Stays>()],
            Query = [("of", "The name of the lot or the tool."), ("dispatcher", "A rule or a policy. By default, the fab's current rule.")],
        },
    ];

    private static Snapshot WarmUp(Fab fab, CancellationToken gone) =>
        Snapshot.WarmUp(fab, SimulationModel.Testbed, WarmUpDays, seed: 0, gone);

    private async Task<Reply> ExampleAsync(ApiCall call)
    {
        Fab fab = await fabs.LoadAsync((await fabs.DescribeAsync(call.Name("name"))).Content());
        CancellationToken gone = call.Request.HttpContext.RequestAborted;
        return Reply.Json(await Compute.RunAsync(() => StateWriter.BusiestDecision(WarmUp(fab, gone)), gone));
    }

    private async Task<Reply> StaysAsync(ApiCall call)
    {
        string followed = call.Query("of") ?? throw StrictJson.Fault("of", "must name a lot or a tool");
        FabVersion version = (await fabs.DescribeAsync(call.Name("name"))).Content();
        ChosenDispatcher chosen = await choice.ChooseAsync(call.Query("dispatcher") ?? Rules.Own.Name, version, "dispatcher");
        (Fab fab, Dispatcher dispatcher) = (await fabs.LoadAsync(version), await choice.OpenAsync(chosen));
        CancellationToken gone = call.Request.HttpContext.RequestAborted;
        return Reply.Json(new Stays(TracedDays, fab.Definition.Zone.Id, await Compute.RunAsync(Follow, gone)));

        IReadOnlyList<Stay> Follow()
        {
            Simulator simulator = new(fab, SimulationModel.Testbed);
            simulator.Restore(WarmUp(fab, gone), dispatcher, seed: 0);
            return StayWatch.Follow(simulator, followed, TracedDays, gone);
        }
    }
}
