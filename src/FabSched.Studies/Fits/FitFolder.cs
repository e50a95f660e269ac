using System.Text.Json;
using FabSched.History.Writing;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Fits;

/// <summary>The folder that a fit is written to. A fab that is there already is a person's work, and is never lost.</summary>
internal sealed class FitFolder(string path)
{
    private readonly string fab = Path.Combine(path, FitReport.FabFolderName);

    /// <summary>The last fit into this folder; null if there was none.</summary>
    /// <exception cref="InputException">It holds a fab that no fit wrote.</exception>
    public EarlierFit? Earlier()
    {
        FabFolder files = new(Tables().Select(file => KeyValuePair.Create(Path.GetFileName(file), File.ReadAllBytes(file))));
        string asFitted = Path.Combine(path, FitReport.AsFittedFile);
        try
        {
            return files.Count == 0 ? null : FitReport.Earlier(File.ReadAllBytes(asFitted), files);
        }
        catch (Exception e) when (e is FileNotFoundException or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw new InputException(
                $"{fab} holds a fab, but {asFitted} is missing or damaged. "
                    + "Without it, a fit cannot tell which values are yours. Fit into another folder.",
                "out");
        }
    }

    /// <summary>Also removes the tables that the new fab lacks, such as the route of a product that is gone.</summary>
    public void Write(FitReport report, EarlierFit? earlier)
    {
        Directory.CreateDirectory(fab);
        Directory.CreateDirectory(Path.Combine(path, FitReport.StateFolderName));
        new FolderStore(path).WriteTogether(report.Files());
        string[] before = [.. earlier?.Corrected.Keys ?? Enumerable.Empty<string>()];
        foreach (string file in before.Where(file => !report.OtherFiles.ContainsKey($"{FitReport.FabFolderName}/{file}")))
        {
            File.Delete(Path.Combine(fab, file));
        }
    }

    private IEnumerable<string> Tables() =>
        Directory.Exists(fab)
            ? Directory.EnumerateFiles(fab).Where(file => Path.GetFileName(file) is not (['.', ..] or ['~', '$', ..]))
            : [];
}
