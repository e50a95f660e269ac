using FabSched.Learning;
using FabSched.Service.Registry;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Dispatchers;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Registry;

public sealed class ShippedVersionsTests : IDisposable
{
    private static readonly Dispatcher Mine = TypedRule.Parse("-waiting", "mine").ToDispatcher("mine");

    private readonly TempFolder folder = new();
    private readonly PolicyRegistry policies;

    public ShippedVersionsTests() => policies = new(new FolderStore(folder.Path), TimeProvider.System, NullLogger<PolicyRegistry>.Instance);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("general@0", "general-1")]
    [InlineData("general@-1", "general")]
    [InlineData("general", "general")]
    [InlineData("simple", "simple")]
    public async Task A_reference_opens_the_weights_that_were_shipped_for_it(string reference, string shipped)
    {
        PolicyVersion version = await policies.RequireAsync(PolicyReference.Parse(reference, "name"));

        Assert.Equal(ShippedPolicies.Find(shipped)!.ToJson(), DispatcherFile.Write(await policies.OpenAsync(version, "any")));
    }

    [Fact]
    public async Task The_uses_of_general_tell_which_shipped_version_a_users_own_replaced()
    {
        await policies.PointAtAsync((await policies.AddAsync("general", Mine, new())).Version);
        await policies.PointAtAsync(await policies.RequireAsync(new("general", 0)));

        Assert.Equal([0, -1, 1, 0], await policies.UsesAsync("general"));
        Assert.Equal(0, (await policies.RequireAsync(new("general"))).Version);
        Assert.Null(await policies.FindAsync(new("general", -2)));
    }

    [Theory]
    [InlineData("simple")]
    [InlineData("general-1")]
    public async Task A_users_own_policy_wins_over_a_new_shipped_name_even_before_it_is_in_use(string name)
    {
        (PolicyVersion own, _) = await policies.AddAsync(name, Mine, new());

        Assert.Null(await policies.FindAsync(new(name)));
        await policies.PointAtAsync(own);
        Assert.Equal([own], await policies.VersionsAsync(name));
        Assert.Equal([1], await policies.UsesAsync(name));
    }
}
