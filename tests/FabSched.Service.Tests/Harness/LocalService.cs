using FabSched.Service.Hosting;
using FabSched.Service.Settings;
using FabSched.Studies.Artifacts;
using Microsoft.Extensions.DependencyInjection;

namespace FabSched.Service.Tests.Harness;

/// <summary>The service's parts over a folder, with no host and no engine.</summary>
internal sealed class LocalService : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ServiceProvider parts;

    public LocalService(ServiceSettings settings, Action<IServiceCollection>? change = null)
    {
        IServiceCollection services = new ServiceCollection().AddFabSched(new FolderStore(folder.Path), settings);
        change?.Invoke(services);
        parts = services.BuildServiceProvider();
    }

    public T Get<T>() where T : notnull => parts.GetRequiredService<T>();

    public void Dispose()
    {
        parts.Dispose();
        folder.Dispose();
    }
}
