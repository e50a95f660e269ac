using System.Globalization;
using FabSched.Learning.Onnx;
using FabSched.Learning.Policies;
using FabSched.Learning.Scoring;
using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using FabSched.Studies.Dispatchers;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>Wherever a policy is read, <c>{name}</c> may be <c>name@version</c>.</summary>
internal sealed class PolicyRoutes(PolicyRegistry policies, FabRegistry fabs, LoadedPolicies loaded, LiveWarnings warnings) : IRoutes
{
    public const string VersionHeader = "FabSched-Policy-Version";

    private const string TextType = "text/plain";
    private const string OnnxType = "application/octet-stream";

    public IEnumerable<Route> Routes =>
    [
        new("POST", "policies/{name}/dispatch", "Order the waiting lots, and give those that can start a tool and a batch.", DispatchAsync)
        {
            Takes = Content.Json<StateDocument>(),
            BodyBytes = StateDocument.MostBytes,
            Gives = [Content.Json<DispatchAnswer>()],
            Query = [.. SentState.Parameters, ("nextUp", $"How many jobs to list for each busy tool, from 0 to {NextUp.MostJobs}.")],
        },
        new("GET", "policies", "List the policies, each at the version that its name points at, or else its latest.", ListAsync)
        {
            Gives = [Content.Json<Page<PolicyView>>()],
            Query = [Page.After],
        },
        new("GET", "policies/{name}", "Get the policy file, or a typed rule's text.", call => FileAsync(call, AsFile))
        {
            Gives = [new(Reply.JsonType), new(TextType)],
        },
        new("PUT", "policies/{name}", "Add a policy file or a typed rule as a new version, and point the name at it.", PutAsync)
        {
            Takes = new(Reply.JsonType),
            BodyBytes = PolicyLimits.FileBytes,
            Gives = [Content.Json<PolicyView>()],
            Statuses = [StatusCodes.Status201Created, StatusCodes.Status200OK],
            Query =
            [
                ("fab", "The fab that it must fit, and is evaluated on each night; empty for any. By default, its predecessor's."),
                ("model", "The simulation model of its nightly evaluation: testbed or paper. By default, its predecessor's, or testbed."),
                ("objective", "The cost that its nightly evaluation goes by: flow or paper. By default, its predecessor's, or flow."),
                UseQuery.Parameter,
            ],
        },
        new("GET", "policies/{name}/model.onnx", "Get the policy as an ONNX model.", call => FileAsync(call, AsOnnx))
        {
            Gives = [new(OnnxType)],
        },
        new("GET", "policies/{name}/versions", "List the versions.", VersionsAsync) { Gives = [Content.Json<PolicyHistory>()] },
        new("GET", "policies/{name}/versions/{version}", "Describe a version, with what speaks against using it.", VersionAsync)
        {
            Gives = [Content.Json<PolicyView>()],
        },
        new("PUT", "policies/{name}/current", "Point the name at one of its versions.", PointAsync)
        {
            Takes = Content.Json<VersionChoice>(),
            Gives = [Content.Json<PolicyView>()],
        },
    ];

    private static PolicyReference ReferenceIn(ApiCall call) => PolicyReference.Parse(call.Segment("name"), "name");

    private static Reply AsFile(Dispatcher dispatcher) =>
        new(dispatcher is PolicyDispatcher ? Reply.JsonType : $"{TextType}; charset=utf-8", DispatcherFile.Write(dispatcher)!);

    private static Reply AsOnnx(Dispatcher dispatcher) => dispatcher is PolicyDispatcher learned
        ? new(OnnxType, OnnxExport.Write(learned.Policy))
        : throw Refusal.NotFound($"'{dispatcher.Name}' is a typed rule, which has no ONNX model.", "name");

    private static int NextUpIn(ApiCall call) => call.Query("nextUp") is not { } text ? 0
        : int.TryParse(text, CultureInfo.InvariantCulture, out int jobs) ? jobs
        : throw StrictJson.Fault("nextUp", $"must be a whole number, not '{StrictJson.Excerpt(text)}'");

    /// <summary>The name may also be a rule's, so that a caller has something to fall back on.</summary>
    private async Task<Reply> DispatchAsync(ApiCall call)
    {
        (string name, string suffixes) = Additions.Of(call.Segment("name"));
        PolicyReference reference = PolicyReference.Parse(name, "name") with { Suffixes = suffixes };
        SentState state = await SentState.OfAsync(call);
        LoadedPolicy dispatcher = await loaded.GetAsync(reference, state.Fab());
        Reply answer = new(Reply.JsonType, dispatcher.Service.Dispatch(state.Read(dispatcher.Map), NextUpIn(call)).ToJson());
        return dispatcher.Policy is { } policy ? answer.With(VersionHeader, $"{policy.Version}") : answer;
    }

    private async Task<Reply> ListAsync(ApiCall call) => await Page.ReplyAsync(call, await policies.NamesAsync(), async name =>
        await policies.FindAsync(new(name)) is { } live ? new PolicyView(live, inUse: true)
        : await policies.VersionsAsync(name) is [.., var latest] ? new PolicyView(latest, inUse: false)
        : null);

    private async Task<Reply> FileAsync(ApiCall call, Func<Dispatcher, Reply> write)
    {
        PolicyVersion version = await policies.RequireAsync(ReferenceIn(call));
        return write(await policies.OpenAsync(version, version.Name)).With(VersionHeader, $"{version.Version}");
    }

    private async Task<Reply> PutAsync(ApiCall call)
    {
        string name = PolicyRegistry.CheckName(call.Segment("name"), "name");
        Dispatcher dispatcher = DispatcherFile.Parse(await call.BodyAsync(), name);
        PolicyOrigin inherited = await policies.InheritedAsync(name, dispatcher);
        PolicyOrigin origin = new(
            call.Query("fab") is "" ? null : call.Query("fab") ?? inherited.Fab,
            call.Query("model") ?? inherited.Model,
            call.Query("objective") ?? inherited.Objective);
        new EvaluationSettings { Model = origin.Model, Objective = origin.Objective }.Validate();
        bool use = call.QueryAs<UseQuery>().Use;
        if (call.Query("fab") is { Length: > 0 } fab)
        {
            Simulator.CheckFit(await fabs.LoadAsync(await fabs.RequireAsync(fab)), dispatcher);
        }

        (PolicyVersion version, bool isNew) = await policies.AddAsync(name, dispatcher, origin);
        return Reply.Json(await ViewAsync(version, use), isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK)
            .With("Location", $"/api/policies/{name}@{version.Version}");
    }

    private async Task<Reply> VersionsAsync(ApiCall call)
    {
        string name = call.Name("name");
        return await policies.VersionsAsync(name) is [_, ..] versions
            ? Reply.Json(new PolicyHistory((await policies.FindAsync(new(name)))?.Version, versions))
            : throw Refusal.NotFound($"There is no policy '{name}'.", "name");
    }

    private async Task<Reply> VersionAsync(ApiCall call) =>
        Reply.Json(await ViewAsync(await RequireAsync(call, call.Number("version")), use: false));

    private async Task<Reply> PointAsync(ApiCall call) =>
        Reply.Json(await ViewAsync(await RequireAsync(call, StrictJson.Parse<VersionChoice>(await call.BodyAsync()).Version), use: true));

    private async Task<PolicyVersion> RequireAsync(ApiCall call, int number) => await policies.FindAsync(new(call.Name("name"), number))
        ?? throw Refusal.NotFound($"There is no version {number} of a policy '{call.Name("name")}'.", "version");

    /// <summary>Finds a version's warnings, and then puts it in use if asked to.</summary>
    private async Task<PolicyView> ViewAsync(PolicyVersion version, bool use)
    {
        int? live = (await policies.FindAsync(new(version.Name)))?.Version;
        PolicyView view = new(version, use || live == version.Version)
        {
            Replaces = use && live != version.Version ? live : null,
            Warnings = await warnings.OfAsync(version),
        };
        if (use)
        {
            await policies.PointAtAsync(version);
        }
        return view;
    }
}
