using Azure.Identity;
using Azure.Storage.Blobs;
using FabSched.Service.Storage;

namespace FabSched.Functions;

/// <summary>Artifacts go to the account that the Functions host itself uses, and are reached in the same way.</summary>
internal static class HostStorage
{
    private const string Setting = "AzureWebJobsStorage";

    /// <summary>
    /// A managed identity is used only where the settings ask for one by name, as infra/ does. There is no fallback to it.
    /// </summary>
    public static BlobServiceClient Connect(Func<string, string?> setting)
    {
        if (setting(Setting) is { Length: > 0 } connectionString)
        {
            return new(connectionString, BlobStore.ClientOptions());
        }

        if (setting($"{Setting}:blobServiceUri") is not { Length: > 0 } endpoint
            || !"managedidentity".Equals(setting($"{Setting}:credential"), StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidOperationException(
                $"Set {Setting} to a connection string, or set {Setting}__blobServiceUri and {Setting}__credential=managedidentity.");
        }

        ManagedIdentityId identity = setting($"{Setting}:clientId") is { Length: > 0 } clientId
            ? ManagedIdentityId.FromUserAssignedClientId(clientId)
            : ManagedIdentityId.SystemAssigned;
        return new(new Uri(endpoint), new ManagedIdentityCredential(identity), BlobStore.ClientOptions());
    }
}
