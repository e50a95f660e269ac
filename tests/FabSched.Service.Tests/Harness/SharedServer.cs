[assembly: Xunit.v3.Parallelization(MaxThreads = 2)]

namespace FabSched.Service.Tests.Harness;

/// <summary>One server for the tests that do it no harm. It has the policy <c>tiny</c>.</summary>
public sealed class SharedServer : IAsyncLifetime
{
    public const string Name = "shared server";

    /// <summary>A second server, for tests that leave many fabs and policies behind. A night would evaluate them all.</summary>
    public const string WithoutNights = "shared server without nights";

    private readonly TempFolder data = new();

    internal Server Server { get; private set; } = null!;

    internal ApiClient Api => Server.Api;

    public async ValueTask InitializeAsync()
    {
        Server = await Server.StartAsync(
            data.Path,
            ["--threads", "2"],
            ("FABSCHED_NIGHTLY_WARMUP", "1"),
            ("FABSCHED_NIGHTLY_DAYS", "1"),
            ("FABSCHED_NIGHTLY_SEEDS", "2"));
        await Api.JsonAsync("PUT", "policies/tiny?fab=demo", (await Samples.UndisturbedAsync()).Policy);
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        data.Dispose();
    }
}

[CollectionDefinition(SharedServer.Name)]
public sealed class SharedServerUsers : ICollectionFixture<SharedServer>;

[CollectionDefinition(SharedServer.WithoutNights)]
public sealed class RegistryUsers : ICollectionFixture<SharedServer>;
