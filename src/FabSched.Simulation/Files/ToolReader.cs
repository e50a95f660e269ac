using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>A tool group while the fab is read, with the setups that routes ask of it.</summary>
internal sealed record ToolEntry(int Index, ToolGroup Group, Row Row)
{
    public bool BatchesInLots { get; init; }

    public HashSet<string> Setups { get; } = [];

    /// <summary>The different ways in which steps ask for those setups. The engine prices each of them from each setup.</summary>
    public HashSet<(string Setup, bool Always, Duration? Time)> SetupNeeds { get; } = [];
}

/// <summary>Reads the tool groups.</summary>
internal sealed class ToolReader
{
    private static readonly (string Word, BatchCriteria Criterion)[] Criteria =
    [
        ("crit_sameroutestep", BatchCriteria.SameRouteStep), ("crit_samepart", BatchCriteria.SameProduct),
        ("crit_samepartfam", BatchCriteria.SameProductFamily), ("crit_samestepname", BatchCriteria.SameStepName),
        ("crit_samesetup", BatchCriteria.SameSetup),
    ];

    private static readonly Dictionary<string, Rank> Ranks = new(StringComparer.OrdinalIgnoreCase)
    {
        ["rank_HP"] = Rank.HighestPriority,
        ["rank_RSETUP"] = Rank.LeastSetup,
        ["rank_FIFO"] = Rank.FirstIn,
        ["rank_CR"] = Rank.CriticalRatio,
    };

    private static readonly Dictionary<string, StationRule> Rules = new(StringComparer.OrdinalIgnoreCase)
    {
        ["rule_FIRST"] = StationRule.First,
        ["rule_HotLotFIRST"] = StationRule.HotLotFirst,
        ["rule_LSSU"] = StationRule.SetupAvoidance,
    };

    private static readonly (string, bool)[] BatchUnitIsLot =
        [("piece", false), ("pieces", false), ("wafer", false), ("wafers", false), ("lot", true), ("lots", true)];

    private static readonly string[] Lists = ["FWLRANK", "BATCHCRITF"];

    private readonly NamePool areaNames = new();
    private int toolCount;

    public ToolReader(FabFiles tables)
    {
        TableSet files = tables.Open(Schemas.Tools, required: true);
        Groups = files.Catalog<ToolEntry>("tool group");
        Areas = files.Catalog<List<ToolEntry>>("area");
        foreach (List<Row> rows in Continued(files.Rows()))
        {
            Add(rows);
        }

        if (files.IsSound && Groups.Count == 0)
        {
            tables.Log.Error(new(files.Name, null, null, "it lists no tool groups"));
            Groups.IsIncomplete = Areas.IsIncomplete = true;
        }
    }

    public Catalog<ToolEntry> Groups { get; }

    /// <summary>The groups of each area, by its name in the files.</summary>
    public Catalog<List<ToolEntry>> Areas { get; }

    public NamePool Locations { get; } = new();

    /// <summary>Each group's row, with the rows after it that have no <c>STNFAM</c> and only continue its lists.</summary>
    private static IEnumerable<List<Row>> Continued(IEnumerable<Row> rows)
    {
        const int MostRowsPerGroup = 100;
        List<Row> group = [];
        foreach (Row row in rows)
        {
            if (row.Has("STNFAM") && group.Count > 0)
            {
                yield return group;
                group = [];
            }

            if (row.Has("STNFAM") || (group.Count > 0 && !Schemas.Tools.Columns.Except(Lists).Any(row.Has)))
            {
                group.Add(row);
                row.Limit(group.Count, MostRowsPerGroup, "rows for one tool group");
            }
            else
            {
                row.Error("STNFAM", "a tool group is needed here; a row without one may only continue FWLRANK or BATCHCRITF");
            }
        }

        if (group.Count > 0)
        {
            yield return group;
        }
    }

    private void Add(List<Row> rows)
    {
        Row row = rows[0];
        row.Require("STNQTY");
        WarnOfOtherSettings(row);
        string area = areaNames.Read(row, "STNGRP") ?? areaNames.Add("Fab");
        double unloadSeconds = row.Seconds("ULTIME", "ULTUNITS") ?? 0;
        Rank[] ranks = ReadRanks(rows);
        ToolGroup group = new(row.Name("STNFAM")!, row.Integer("STNQTY", 1, FabLimits.Tools) ?? 1)
        {
            Area = area.StartsWith("Delay_", StringComparison.OrdinalIgnoreCase) ? "Delay" : area,
            Location = Locations.Read(row, "STNFAMLOC") ?? Locations.Add("Fab"),
            HandlingSeconds = (row.Seconds("LTIME", "LTUNITS") ?? 0) + unloadSeconds,
            UnloadSeconds = unloadSeconds,
            Cascading = IsCascading(row),
            BatchCriteria = ReadCriteria(rows),
            RanksByCriticalRatio = ranks.FirstOrDefault(rank => rank is Rank.FirstIn or Rank.CriticalRatio) == Rank.CriticalRatio,
            Ranks = ranks,
            Rule = Rules.GetValueOrDefault(row["RULE"]),
            WakesByLeastSetup = Is(row["WAKERESRANK"], "wake_LeastSetupTime"),
        };

        ToolEntry entry = new(Groups.Count, group, row) { BatchesInLots = row.Keyword("BATCHPER", BatchUnitIsLot) ?? false };
        Groups.Add(row, "STNFAM", group.Name, entry);
        if (Areas.Get(area) is null)
        {
            Areas.Add(row, "STNGRP", area, []);
        }

        Areas.Get(area)!.Add(entry);
        row.Limit(Groups.Count, FabLimits.ToolGroups, "tool groups");
        row.Limit(toolCount += group.Tools, FabLimits.Tools, "tools");
        row.Limit(Locations.Names.Count, FabLimits.Locations, "locations");
    }

    private static void WarnOfOtherSettings(Row row)
    {
        row.WarnUnless("RULE", "it is read as a blank", [.. Rules.Keys]);
        row.WarnUnless("WAKERESRANK", "it is read as a blank", "wake_LeastSetupTime");
        row.WarnUnless("PRERULERWL", "it is read as 'no'", "no");
        row.WarnUnless(
            "STNFAMSTEP_ACTLIST",
            "a step is setup, load, process, unload",
            "Custom_actlist_ASISemiOpersDuringSetupAndAdditionalLoadUnload");
    }

    private static bool IsCascading(Row row)
    {
        int? capacity = row.Integer("STNCAP", 1, FabLimits.Count);
        if (capacity > 2)
        {
            row.Warn("STNCAP", "a capacity above 2 is not modelled: the tool cascades, as with 2");
        }

        return capacity >= 2;
    }

    private static BatchCriteria ReadCriteria(List<Row> rows)
    {
        BatchCriteria all = BatchCriteria.None;
        foreach (var (row, word) in Items(rows, "BATCHCRITF"))
        {
            BatchCriteria criterion = Criteria.FirstOrDefault(known => Is(word, known.Word)).Criterion;
            if (criterion == BatchCriteria.None)
            {
                string suggestion = Suggestion(word, Criteria.Select(known => known.Word));
                row.Warn("BATCHCRITF", $"{Quote(word)} is not modelled: only lots at the same route step share a batch{suggestion}");
            }

            all |= criterion == BatchCriteria.None ? BatchCriteria.SameRouteStep : criterion;
        }

        return all == BatchCriteria.None ? BatchCriteria.SameRouteStep : all;
    }

    private static Rank[] ReadRanks(List<Row> rows)
    {
        (Row Row, string Word)[] words = [.. Items(rows, "FWLRANK")];
        foreach (var (row, word) in words.Where(item => !Ranks.ContainsKey(item.Word)))
        {
            row.Warn("FWLRANK", $"{Quote(word)} is not modelled, and is left out of the list{Suggestion(word, Ranks.Keys)}");
        }

        return [.. words.Where(item => Ranks.ContainsKey(item.Word)).Select(item => Ranks[item.Word]).Distinct()];
    }

    private static bool Is(string word, string keyword) => keyword.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<(Row Row, string Word)> Items(List<Row> rows, string column) =>
        from row in rows
        from word in (row.Name(column) ?? "").Split([';', '|', ',', '+', ' '], StringSplitOptions.RemoveEmptyEntries)
        select (row, word);
}
