using FabSched.History.Drafts;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Writing;

/// <summary>The tables of tools, qualifications, reticles and setups.</summary>
internal static class EquipmentTables
{
    public static IEnumerable<DraftTable> Of(FabDraft fab) =>
    [
        new("tool.txt", "STNFAM", "STNFAM STNQTY", fab.Groups.Select(group => Group(fab, group))),
        new("station.txt", "STN", "STN STNFAM SPEED", fab.Groups.SelectMany(Stations)) { IsOptional = true },
        new("qual.txt", "RECIPE STN", "RECIPE STN", fab.Groups.SelectMany(group => Qualifications(fab, group))) { IsOptional = true },
        new("reticle.txt", "RETICLE", "RETICLE QTY", Reticles(fab)) { IsOptional = true },
        new("setup.txt", "CURSETUP NEWSETUP", "CURSETUP NEWSETUP SDIST STIME STIME2 STUNITS", fab.Groups.SelectMany(Setups)),
        new("setupgrp.txt", "SETUPGRP SETUP", "SETUPGRP SETUP MINRUN", fab.Groups.Where(group => group.MinimumRun > 1).SelectMany(Runs)),
    ];

    /// <summary>A qualification holds throughout the fab, so a recipe that several groups use gets each one's name in front.</summary>
    public static string NameOf(FabDraft fab, GroupDraft group, RecipeDraft recipe) =>
        fab.SharedRecipes.Contains(recipe.Name) ? $"{group.Name}_{recipe.Name}" : recipe.Name;

    private static DraftRow Group(FabDraft fab, GroupDraft group) => new DraftRow()
        .Set("STNFAM", group.Name)
        .Set("STNQTY", group.ToolsToday.Count())
        .Set("STNGRP", group.Area)
        .Set("STNFAMLOC", group.Location)
        .Set("LTIME", group.HandlingSeconds / 60).Set("LTUNITS", "min")
        .Set("FWLRANK", Ranks(group))
        .Set("WAKERESRANK", group.WakesBySetup && fab.Groups.Exists(other => !other.WakesBySetup) ? "wake_LeastSetupTime" : null)
        .Set("STNCAP", group.HasTwoSlots ? 2 : null)
        .Set("BATCHCRITF", group.Steps.Exists(step => step.BatchFamily is not null) ? "crit_samestepname" : null)
        .Set("SETUPGRP", group.MinimumRun > 1 ? group.Name : null);

    private static string Ranks(GroupDraft group) => (group.RanksByPriority ? "rank_HP;" : "")
        + (group.RanksBySetup ? "rank_RSETUP;" : "")
        + (group.RanksByCriticalRatio ? "rank_CR" : "rank_FIFO");

    private static IEnumerable<DraftRow> Stations(GroupDraft group) => group.HasNumberedTools && group.Tools.All(tool => tool.Speed == 1)
        ? []
        : group.ToolsToday.Select(tool => new DraftRow().Set("STN", group.NameOf(tool)).Set("STNFAM", group.Name).Set("SPEED", tool.Speed));

    private static IEnumerable<DraftRow> Qualifications(FabDraft fab, GroupDraft group) => group.Steps
        .Select(step => step.Recipe).OfType<RecipeDraft>().Distinct().OrderBy(recipe => recipe.Name, StringComparer.Ordinal)
        .SelectMany(recipe => group.ToolsToday.Where(recipe.Tools.ContainsKey), (recipe, tool) => new DraftRow()
            .Set("RECIPE", NameOf(fab, group, recipe))
            .Set("STN", group.NameOf(tool))
            .Set("SPEED", recipe.Tools[tool] == 1 ? null : recipe.Tools[tool]));

    private static IEnumerable<DraftRow> Reticles(FabDraft fab) => fab.Groups.SelectMany(group => group.Reticles)
        .GroupBy(reticle => reticle.Key, reticle => reticle.Value).OrderBy(copies => copies.Key, StringComparer.Ordinal)
        .Select(copies => new DraftRow().Set("RETICLE", copies.Key).Set("QTY", copies.Sum()));

    private static IEnumerable<DraftRow> Setups(GroupDraft group) =>
        group.Setups.Select(setup => new DraftRow().Set("NEWSETUP", setup.Name).SetTime("SDIST", "STIME", "STUNITS", setup.Time, "min"));

    private static IEnumerable<DraftRow> Runs(GroupDraft group) =>
        group.Setups.Select(setup => new DraftRow().Set("SETUPGRP", group.Name).Set("SETUP", setup.Name).Set("MINRUN", group.MinimumRun));
}
