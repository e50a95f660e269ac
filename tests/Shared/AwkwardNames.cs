using System.IO.Compression;
using FabSched.Simulation;

namespace FabSched.Tests;

/// <summary>The demo fab with names that a page or a spreadsheet would run, were they not kept as text.</summary>
internal static class AwkwardNames
{
    public const string Script = "<script>alert(1)</script>";
    public const string Formula = "=1+1";

    /// <summary>Two lot types and all their lots are renamed.</summary>
    public static byte[] Zip()
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        {
            foreach (string resource in typeof(Fab).Assembly.GetManifestResourceNames().Where(IsOfDemo))
            {
                using StreamReader original = new(typeof(Fab).Assembly.GetManifestResourceStream(resource)!);
                using StreamWriter renamed = new(zip.CreateEntry(resource).Open());
                renamed.Write(original.ReadToEnd().Replace(LotType(0), Script).Replace(LotType(1), Formula));
            }
        }
        return bytes.ToArray();

        static bool IsOfDemo(string resource) => resource.StartsWith("demo", StringComparison.Ordinal);

        static string LotType(int index) => Fab.Demo.Definition.LotTypes[index].Name;
    }

    public static Fab Load() => Fab.Load("awkward", new MemoryStream(Zip()));
}
