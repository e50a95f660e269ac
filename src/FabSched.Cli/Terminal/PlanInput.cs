using FabSched.Simulation;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Cli.Terminal;

/// <summary>Reads the files that <c>orders=FILE</c> names, as a caller of the service would before sending them.</summary>
internal static class PlanInput
{
    public static Dictionary<string, string>? Read(IReadOnlyList<string>? whatIfs) =>
        PlanFiles.NamedBy(whatIfs).ToDictionary(path => path, Content) is { Count: > 0 } plans ? plans : null;

    private static string Content(string path)
    {
        FileInfo file = new(path);
        if (!file.Exists || file.Length > PlanFiles.MostBytes)
        {
            throw Fault(path, file.Exists ? $"it is larger than the limit of {PlanFiles.MostBytes >> 20} MB." : "there is no such file.");
        }

        try
        {
            using FileStream stream = Listings.OpenShared(file);
            byte[] bytes = new byte[file.Length];
            stream.ReadExactly(bytes);
            return Convert.ToBase64String(bytes);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Fault(path, failure.Message);
        }
    }

    private static InputException Fault(string path, string cause) => new($"The starts plan {path} cannot be read: {cause}", "whatIf");
}
