using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using FabSched.Studies.Fabs;

namespace FabSched.Service.Emulator;

/// <summary>Installs Azurite into the user's cache with npm, once. The lock file pins it and all that it depends on.</summary>
internal static class AzuriteInstaller
{
    public const string NodeAdvice = "Install Node.js 20 or later, or pass --storage to use a storage account.";

    private const string Script = "launch.js";

    private static readonly Dictionary<string, byte[]> Files =
        new[] { "package.json", "package-lock.json", Script }.ToDictionary(name => name, Embedded);

    /// <summary>Returns the path of the script that launches Azurite. <paramref name="installing"/> is told if there is a wait.</summary>
    public static async Task<string> EnsureAsync(Action installing, CancellationToken cancellation)
    {
        string contentHash = Convert.ToHexStringLower(SHA256.HashData([.. Files.Values.SelectMany(bytes => bytes)]))[..12];
        string home = Path.Combine(DataCache.Default.Root, $"azurite-{contentHash}");
        if (!Directory.Exists(home))
        {
            installing();
            await InstallAsync(home, cancellation);
        }
        return Path.Combine(home, Script);
    }

    /// <summary>
    /// Works in a draft folder that is renamed at the end, so that an interrupted install is never taken for a whole one.
    /// </summary>
    private static async Task InstallAsync(string home, CancellationToken cancellation)
    {
        string draft = Directory.CreateDirectory($"{home}.{Guid.NewGuid():N}").FullName;
        try
        {
            foreach ((string name, byte[] content) in Files)
            {
                await File.WriteAllBytesAsync(Path.Combine(draft, name), content, cancellation);
            }
            await RunNpmAsync(draft, cancellation);
            Directory.Move(draft, home);
        }
        catch (IOException) when (Directory.Exists(home))
        {
            // Another process finished first.
        }
        finally
        {
            if (Directory.Exists(draft))
            {
                Directory.Delete(draft, recursive: true);
            }
        }
    }

    private static async Task RunNpmAsync(string folder, CancellationToken cancellation)
    {
        string[] line = ["npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier", "--loglevel=error"];
        line = OperatingSystem.IsWindows() ? ["cmd", "/c", .. line] : line;
        ProcessStartInfo start =
            new(line[0], line[1..]) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using Process npm = Process.Start(start)!;
            await using CancellationTokenRegistration stop = cancellation.Register(() => npm.Kill(entireProcessTree: true));
            string[] said = await Task.WhenAll(
                npm.StandardOutput.ReadToEndAsync(CancellationToken.None), npm.StandardError.ReadToEndAsync(CancellationToken.None));
            await npm.WaitForExitAsync(cancellation);
            if (npm.ExitCode != 0)
            {
                throw new IOException($"npm could not install Azurite. {NodeAdvice}\n{string.Concat(said).Trim()}");
            }
        }
        catch (Win32Exception)
        {
            throw new IOException($"npm is needed to install Azurite, and was not found. {NodeAdvice}");
        }
    }

    private static byte[] Embedded(string name)
    {
        using Stream resource = typeof(AzuriteInstaller).Assembly.GetManifestResourceStream($"Emulator/{name}")!;
        return BinaryData.FromStream(resource).ToArray();
    }
}
