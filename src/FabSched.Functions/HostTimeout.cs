using FabSched.Service.Settings;
using Microsoft.Extensions.Configuration;

namespace FabSched.Functions;

/// <summary>The Functions host's <c>functionTimeout</c>, found as the host finds it: in an app setting, or else in host.json.</summary>
internal static class HostTimeout
{
    private const string Field = "functionTimeout";

    /// <summary>The host's own default on Flex Consumption.</summary>
    private static readonly TimeSpan Standard = TimeSpan.FromMinutes(30);

    /// <summary>Shortens the activities' deadline to fit the timeout, and says so.</summary>
    public static ServiceSettings Fit(ServiceSettings settings, IConfiguration appSettings)
    {
        IConfiguration host = new ConfigurationBuilder()
            .AddJsonFile(Path.Combine(AppContext.BaseDirectory, "host.json"), optional: true)
            .AddConfiguration(appSettings.GetSection("AzureFunctionsJobHost"))
            .Build();
        ServiceSettings fitted = settings.Under(host.GetValue(Field, Standard));
        if (fitted != settings)
        {
            Console.Error.WriteLine(
                $"{ServiceSettings.DeadlineVariable} is cut to {fitted.ActivityDeadline.TotalSeconds:F0}, to stay under {Field}.");
        }
        return fitted;
    }
}
