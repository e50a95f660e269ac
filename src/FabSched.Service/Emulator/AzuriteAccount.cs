using System.Security.Cryptography;
using System.Text;
using FabSched.Simulation;

namespace FabSched.Service.Emulator;

/// <summary>
/// A data folder's storage account. Azurite's own key is published, and would let any local user past <c>serve</c>'s API key, so each
/// folder has one that only its owner can read.
/// </summary>
internal sealed class AzuriteAccount(string key)
{
    public const string KeyFile = "account-key";

    /// <summary>Azurite files its data under the account's name, so this stays the one that the first release used.</summary>
    private const string Name = "devstoreaccount1";
    private const int KeyBytes = 64;

    /// <summary>The value of <c>AZURITE_ACCOUNTS</c>.</summary>
    public string Setting => $"{Name}:{key}";

    /// <summary>Makes the key if the folder has none.</summary>
    public static AzuriteAccount Open(string folder)
    {
        string path = Path.Combine(folder, KeyFile);
        string key = File.Exists(path) ? File.ReadAllText(path).Trim() : Convert.ToBase64String(RandomNumberGenerator.GetBytes(KeyBytes));
        // Check the key ourselves. If Azurite cannot parse it, it silently uses its published key.
        if (!Convert.TryFromBase64String(key, new byte[KeyBytes], out int length) || length != KeyBytes)
        {
            throw new InputException($"{path} is damaged. Delete it to get a new key; the data stay as they are.", "data");
        }

        OwnerOnly.Write(path, Encoding.UTF8.GetBytes(key));
        return new(key);
    }

    public string ConnectionString(AzuritePorts ports) =>
        $"DefaultEndpointsProtocol=http;AccountName={Name};AccountKey={key};BlobEndpoint={Endpoint(ports.Blob)};" +
        $"QueueEndpoint={Endpoint(ports.Queue)};TableEndpoint={Endpoint(ports.Table)}";

    private static string Endpoint(int port) => $"http://{AzuritePorts.Host}:{port}/{Name}";
}
