using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>Finds the one fab that is meant among the folders and workbooks of a download.</summary>
internal static class FabChoice
{
    public const char Mark = '#';

    private const int MostNamed = 8;

    /// <summary>The path of a folder, which is empty or ends in a slash, or of a workbook.</summary>
    /// <param name="files">Everything in the zip or folder.</param>
    /// <param name="marksFolder">Whether a file makes its folder a candidate.</param>
    /// <param name="choice">A part of the path that the user gave. A number stands for a folder such as <c>dataset 3</c>.</param>
    /// <param name="log">Stopped unless there is exactly one.</param>
    public static string Find(SourceFile[] files, Func<string, bool> marksFolder, string? choice, ProblemLog log)
    {
        string[] folders = [.. files.Where(file => marksFolder(file.Name)).Select(file => file.Folder).Distinct()];
        string[] workbooks = [.. files.Where(file => Workbook.IsName(file.Name)).Select(file => file.Path)];
        string[] found = Matching(folders, choice) is [_, ..] matches
            ? [.. matches.GroupBy(folder => folder.Count(c => c == '/')).MinBy(level => level.Key)!]
            : Matching(workbooks, choice);
        return found switch
        {
            [var only] => only,
            [] when choice is null => "",
            [] => throw log.Stop(log.General($"no fab in it matches {Spelling.Quote(choice)}: {List([.. folders, .. workbooks])}")),
            _ => throw log.Stop(log.General($"it holds {found.Length} fabs ({List(found)}); "
                + $"choose one by adding {Mark} and a part of its path, such as {Mark}{Example(found)}")),
        };
    }

    /// <summary>Whole names come before parts of names, so that <c>HVLM</c> is not also <c>HVLM_E</c>.</summary>
    private static string[] Matching(string[] paths, string? choice)
    {
        if (choice is null)
        {
            return paths;
        }

        choice = choice.Replace('\\', '/').Trim('/');
        string[] patterns = choice.All(char.IsAsciiDigit)
            ? [$"/{choice}/", $" {choice}/", $"_{choice}/", $"set{choice}/"]
            : [$"/{choice}/", $"/{choice}_Model/", choice];
        return patterns
            .Select(pattern => paths.Where(path => $"/{path}/".Contains(pattern, StringComparison.OrdinalIgnoreCase)).ToArray())
            .FirstOrDefault(matches => matches.Length > 0) ?? [];
    }

    private static string Example(string[] paths) =>
        paths[0].Split('/').SelectMany(name => (string[])[name.Split(' ')[^1], name])
            .FirstOrDefault(part => part != "" && Matching(paths, part).Length == 1) ?? paths[0];

    private static string List(string[] paths) => paths.Length == 0 ? "it holds none" : string.Join(", ", paths.Take(MostNamed));
}
