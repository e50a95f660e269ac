using FabSched.Simulation;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Fabs;

/// <summary>Opens a fab by its folder, zip, workbook or its known name.</summary>
internal static class FabLocator
{
    public static Fab Open(string folderZipOrKnownName) => Open(folderZipOrKnownName, DataSet.Smt2020, DataCache.Default);

    public static Fab Open(string folderZipOrKnownName, DataSet published, DataCache cache)
    {
        string name = folderZipOrKnownName;
        bool isKnown = Fab.BundledNames.Contains(name) || published.Fabs.Contains(name);

        // The user's own tables win over a known name, but an output folder that happens to be called demo does not.
        if (isKnown ? IsUsersOwn(name) : Path.Exists(Package.Split(name).Path))
        {
            return Fab.Load(name);
        }

        if (!isKnown)
        {
            string[] known = [.. Fab.BundledNames, .. published.Fabs];
            string hint = Spelling.Suggestion(name, known) is { Length: > 0 } near
                ? near
                : $". The known fabs are {string.Join(", ", known)}.";
            throw new InputException($"There is no folder, zip, workbook or known fab '{name}'{hint}", "fab");
        }

        if (Fab.Bundled(name) is { } bundled)
        {
            return bundled;
        }

        return published.Files.Where(file => file.Fab == name).All(cache.Holds)
            ? Fab.Load(cache.Folder(name))
            : throw new InputException(
                $"{name} is not in {cache.Root}, or has been changed there. Run 'fabsched data get {published.Name}'.", "fab");
    }

    /// <summary>Earlier releases did not know the foundry, so every form in which they read a fab of that name still comes first.</summary>
    private static bool IsUsersOwn(string name) => name != "foundry" ? Directory.Exists(name) && Listings.HoldsFab(name)
        : File.Exists(name) || (Directory.Exists(name)
            && Listings.Folder(name).Any(file => FabSource.MarksFab(file.Name) || Workbook.IsName(file.Name)));
}
