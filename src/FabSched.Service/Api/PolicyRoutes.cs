using FabSched.Learning;
using FabSched.Learning.Onnx;
using FabSched.Learning.Policies;
using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Serving;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>All the versions of a name, and the one that it points at.</summary>
internal sealed record PolicyHistory(int Current, IReadOnlyList<PolicyVersion> Versions);

internal sealed record VersionChoice(int Version);

/// <summary>Wherever a policy is read, <c>{name}</c> may be <c>name@version</c>.</summary>
internal sealed class PolicyRoutes(PolicyRegistry policies, FabRegistry fabs, LoadedPolicies loaded) : IRoutes
{
    public const string VersionHeader = "FabSched-Policy-Version";

    private const string OnnxType = "application/octet-stream";

    public IEnumerable<Route> Routes =>
    [
        new("POST", "policies/{name}/dispatch", "Order the waiting lots, and give those that can start a tool and a batch.", DispatchAsync)
        {
            Takes = Content.Json<StateDocument>(),
            BodyBytes = StateDocument.MostBytes,
            Gives = [Content.Json<DispatchAnswer>()],
        },
        new("GET", "policies", "List the policies, each at the version that its name points at.", ListAsync)
        {
            Gives = [Content.Json<Page<PolicyVersion>>()],
            Query = [Page.After],
        },
        new("GET", "policies/{name}", "Get the policy file.", call => FileAsync(call, Reply.JsonType, policy => policy.ToJson()))
        {
            Gives = [new(Reply.JsonType)],
        },
        new("PUT", "policies/{name}", "Add a policy file as a new version, and point the name at it.", PutAsync)
        {
            Takes = new(Reply.JsonType),
            BodyBytes = PolicyLimits.FileBytes,
            Gives = [Content.Json<PolicyVersion>()],
            Statuses = [StatusCodes.Status201Created, StatusCodes.Status200OK],
            Query =
            [
                ("fab", "The fab that it must fit, and is evaluated on each night. By default, every fab that it fits."),
                ("model", "The simulation model of its nightly evaluation: testbed (default) or paper."),
                ("objective", "The cost that its nightly evaluation goes by: flow (default) or paper."),
            ],
        },
        new("GET", "policies/{name}/model.onnx", "Get the policy as an ONNX model.", call => FileAsync(call, OnnxType, OnnxExport.Write))
        {
            Gives = [new(OnnxType)],
        },
        new("GET", "policies/{name}/versions", "List the versions.", VersionsAsync) { Gives = [Content.Json<PolicyHistory>()] },
        new("PUT", "policies/{name}/current", "Point the name at one of its versions.", PointAsync)
        {
            Takes = Content.Json<VersionChoice>(),
            Gives = [Content.Json<PolicyVersion>()],
        },
    ];

    private static PolicyReference ReferenceIn(ApiCall call) => PolicyReference.Parse(call.Segment("name"), "name");

    private async Task<Reply> DispatchAsync(ApiCall call)
    {
        PolicyReference reference = ReferenceIn(call);
        StateDocument request = StateDocument.Parse(await call.BodyAsync());
        LoadedPolicy policy = await loaded.GetAsync(reference, request.Fab);
        return Reply.Json(policy.Service.Dispatch(request)).With(VersionHeader, $"{policy.Policy.Version}");
    }

    private async Task<Reply> ListAsync(ApiCall call) =>
        await Page.ReplyAsync(call, await policies.NamesAsync(), name => policies.FindAsync(new(name)));

    private async Task<Reply> FileAsync(ApiCall call, string mediaType, Func<Policy, byte[]> write)
    {
        PolicyVersion version = await policies.RequireAsync(ReferenceIn(call));
        return new Reply(mediaType, write(await policies.LoadAsync(version))).With(VersionHeader, $"{version.Version}");
    }

    private async Task<Reply> PutAsync(ApiCall call)
    {
        string name = PolicyRegistry.CheckName(call.Segment("name"), "name");
        Policy policy = Policy.Parse(await call.BodyAsync(), name);
        PolicyOrigin standard = new();
        PolicyOrigin origin = new(call.Query("fab"), call.Query("model") ?? standard.Model, call.Query("objective") ?? standard.Objective);
        new EvaluationSettings { Model = origin.Model, Objective = origin.Objective }.Validate();
        // Refuses features that this version does not know, now rather than at the first dispatch.
        _ = policy.ToDispatcher(name);
        if (origin.Fab is { } fab)
        {
            _ = policy.AreaOfToolGroups(await fabs.LoadAsync(await fabs.RequireAsync(fab)));
        }

        (PolicyVersion version, bool isNew) = await policies.AddAsync(name, policy, origin);
        return Reply.Json(version, isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK)
            .With("Location", $"/api/policies/{name}@{version.Version}");
    }

    private async Task<Reply> VersionsAsync(ApiCall call)
    {
        PolicyVersion current = await policies.RequireAsync(new(call.Name("name")));
        return Reply.Json(new PolicyHistory(current.Version, await policies.VersionsAsync(current.Name)));
    }

    private async Task<Reply> PointAsync(ApiCall call)
    {
        string name = call.Name("name");
        int number = StrictJson.Parse<VersionChoice>(await call.BodyAsync()).Version;
        PolicyVersion version = await policies.FindAsync(new(name, number))
            ?? throw Refusal.NotFound($"There is no version {number} of a policy '{name}'.", "version");
        await policies.PointAtAsync(version);
        return Reply.Json(version);
    }
}
