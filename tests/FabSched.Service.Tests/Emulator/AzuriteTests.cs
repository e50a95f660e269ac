using System.Net;
using System.Text.RegularExpressions;
using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using FabSched.Service.Emulator;
using FabSched.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Emulator;

public sealed partial class AzuriteTests : IDisposable
{
    /// <summary>From Azurite's manual.</summary>
    private const string PublishedKey = "Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

    private const UnixFileMode ReadAndWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task Only_the_data_folder_s_own_key_opens_it_and_only_its_owner_can_read_that()
    {
        string folder = Directory.CreateDirectory(data["made-before"]).FullName;
        await using Azurite azurite = await Azurite.StartAsync(folder, NullLogger.Instance, TestContext.Current.CancellationToken);

        await Task.WhenAll(WritesTo(azurite.ConnectionString));
        foreach (Task write in WritesTo(Key().Replace(azurite.ConnectionString, PublishedKey)))
        {
            Assert.Equal((int)HttpStatusCode.Forbidden, (await Assert.ThrowsAsync<RequestFailedException>(() => write)).Status);
        }

        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(ReadAndWrite | UnixFileMode.UserExecute, File.GetUnixFileMode(folder));
            Assert.Equal(ReadAndWrite, File.GetUnixFileMode(Path.Combine(folder, AzuriteAccount.KeyFile)));
            Assert.Equal(ReadAndWrite, File.GetUnixFileMode(Path.Combine(folder, Azurite.ConnectionFile)));
        }

        static Task[] WritesTo(string account) =>
        [
            new BlobContainerClient(account, "some").CreateAsync(),
            new QueueClient(account, "some").CreateAsync(),
            new TableClient(account, "some").CreateAsync(),
        ];
    }

    [Fact]
    public void A_folder_keeps_its_key_which_is_no_other_s_and_a_damaged_one_is_refused()
    {
        string first = AzuriteAccount.Open(data.Path).Setting;

        Assert.Equal(first, AzuriteAccount.Open(data.Path).Setting);
        Assert.NotEqual(first, AzuriteAccount.Open(Directory.CreateDirectory(data["other"]).FullName).Setting);
        File.WriteAllText(data[AzuriteAccount.KeyFile], "a:b:c:d");
        Assert.Contains("is damaged", Assert.Throws<InputException>(() => AzuriteAccount.Open(data.Path)).Message);
    }

    [GeneratedRegex("(?<=AccountKey=)[^;]+")]
    private static partial Regex Key();
}
