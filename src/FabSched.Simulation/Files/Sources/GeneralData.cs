using System.Text;
using FabSched.Simulation.Fabs;
using static FabSched.Simulation.Files.Sources.Translation;

namespace FabSched.Simulation.Files.Sources;

/// <summary>
/// Translates a workbook in SMT2020's "General Data" layout into AutoSched's tables. The misspelt headers below are in the original.
/// </summary>
internal sealed class GeneralData(string workbook, List<Sheet> sheets)
{
    private const string ToolGroups = "Toolgroups";
    private const string MinimumRuns = "MINMAL NUMBER OF RUNS|MINIMAL NUMBER OF RUNS";
    private const string OnlySetupGroup = "Setups";

    private static readonly (string, string)[] Resources = [("toolgroup", "stnfam"), ("area", "stngrp")];

    private static readonly Dictionary<string, string> Ranks = new()
    {
        [Key("Highest Lotpriority")] = "rank_HP",
        [Key("Least Setuptime")] = "rank_RSETUP",
        ["FIFO"] = "rank_FIFO",
        [Key("Critical Ratio")] = "rank_CR",
        ["CR"] = "rank_CR",
    };

    private readonly List<SourceFile> files = [];
    private readonly StringBuilder options = new("SEQ_ADDS_SETUP_DELAYS\tN\n");
    private readonly HashSet<Sheet> used = [];
    private readonly Dictionary<(string Product, string Route), string> parts = [];

    public static bool IsLayoutOf(List<Sheet> sheets) => sheets.Any(sheet => Key(sheet.Name) == Key(ToolGroups));

    public static List<SourceFile> Translate(string workbook, List<Sheet> sheets) => new GeneralData(workbook, sheets).Translate();

    private List<SourceFile> Translate()
    {
        bool hasRuns = Open("Setups") is { } setups && setups.Rows.Any(row => setups.Cells(MinimumRuns)(row) != "");
        Add("STATION_FILES", ToolGroups, sheet => Tools(sheet, hasRuns));
        Add("PMCAL_FILES", "PM", Maintenance);
        Add("DOWNCAL_FILES", "Breakdown", Breakdowns);
        Add("ATTACH_FILES", "Breakdown", sheet => Attachments(sheet, "DOWN", "down"));
        Add("ATTACH_FILES", "PM", sheet => Attachments(sheet, "PM", "pm"));
        Add("SETUP_FILES", "Setups", ChangeOvers);
        Add("SETUPGROUP_FILES", "Setups", SetupRuns);
        Add("FROMTO_FILES", "Transport", Transports);
        foreach (string releases in (string[])["Lotrelease", "Lotrelease Engineering"])
        {
            Add("PRODUCT_FILES", releases, Parts);
            Add("ORDER_FILES", releases, Orders);
        }

        files.AddRange(sheets.Where(sheet => Key(sheet.Name).StartsWith("ROUTE", StringComparison.Ordinal))
            .Select(sheet => Route(Open(sheet.Name)!).As($"{sheet.Name}.txt")));

        // The setup matrix is only an overview. Any other sheet goes along, to be named as unused.
        files.AddRange(sheets.Except(used).Where(sheet => !Key(sheet.Name).StartsWith("SETUPMATRIX", StringComparison.Ordinal))
            .Select(sheet => sheet.AsFile(workbook)));
        return [.. files, SourceFile.Of(OptionsFile.Name, Encoding.UTF8.GetBytes(options.ToString()))];
    }

    private Translation? Open(string name)
    {
        Sheet? sheet = sheets.Find(sheet => Key(sheet.Name) == Key(name));
        used.UnionWith(sheet is null ? [] : [sheet]);
        return sheet is null ? null : new(workbook, sheet);
    }

    private void Add(string optionsKey, string sheet, Func<Translation, Translation> translate)
    {
        if (Open(sheet) is { } found)
        {
            files.Add(translate(found).As($"{optionsKey}_{files.Count}.txt"));
            options.Append(optionsKey).Append('\t').Append(files[^1].Name).Append('\n');
        }
    }

    private static Translation Tools(Translation sheet, bool hasRuns)
    {
        const string Avoidance = "Setupavoidancerule";
        Func<int, string> rule = sheet.Cells("DISPATCHING");
        Func<int, string>[] ranks = [.. Enumerable.Range(1, 3).Select(place => sheet.Cells($"Ranking {place}"))];
        static string Rank(string key) => Ranks.GetValueOrDefault(key, key);
        return sheet.Copy("STNFAM", "TOOLGROUP").Copy("STNGRP", "AREA").Copy("STNQTY", "NUMBER OF TOOLS")
            .Copy("STNCAP", "CASCADINGTOOL", ("yes", "2"), ("no", ""))
            .Copy("BATCHCRITF", "BATCHCRITERION", ("Same Product and Same Step", "crit_samepartfam|crit_samestepname"))
            .Copy("BATCHPER", "BATCHING UNIT")
            .Copy("LTIME", "LOADINGTIME").Copy("LTUNITS", "LT UNITS").Copy("ULTIME", "UNLOADINGTIME").Copy("ULTUNITS", "ULT UNITS")
            .Copy("STNFAMLOC", "TOOLGROUPLOCATION")
            .Copy("RULE", "DISPATCHING", ("SuperHotLotFIRST_and_Reservation", "rule_HotLotFIRST"), (Avoidance, "rule_LSSU"))
            .Add("SETUPGRP", "DISPATCHING", row => hasRuns && Key(rule(row)) == Key(Avoidance) ? OnlySetupGroup : "")
            .Add("FWLRANK", "Ranking", row => string.Join(';', ranks.Select(rank => Key(rank(row))).Select(Rank)))
            .Copy("WAKERESRANK", "TOOL WAKE UP Ranking", ("wake up Least Setuptime", "wake_LeastSetupTime"))
            .WithTheRest("BACTHINGTOOL|BATCHINGTOOL");
    }

    private static Translation Maintenance(Translation sheet) => sheet.Copy("PMCALNAME", "PM EVENT NAME")
        .Copy("PMCALTYPE", "PM TYPE", ("counter based", "mtbpm_by_pieces"), ("time based (calendar)", "mtbpm_by_cal"))
        .Copy("MTBPM", "MTBeforePM").Copy("MTBPMUNITS", "MTBPM UNITS")
        .Copy("MTTRDIST", "TTR DISTRIBUTION").Copy("MTTR", "MEAN").Copy("MTTR2", "OFFSET").Copy("MTTRUNITS", "TTR UNITS")
        .WithTheRest(AttachmentColumns("PM"));

    private static Translation Breakdowns(Translation sheet) => sheet.Copy("DOWNCALNAME", "DOWN EVENT NAME")
        .Copy("DOWNCALTYPE", "DOWN TYPE", ("time based (calendar)", "mttf_by_cal"))
        .Copy("MTTFDIST", "TTF DISTRIBUTION").Copy("MTTF", "MTTF").Copy("MTTFUNITS", "MTTF UNITS")
        .Copy("MTTRDIST", "TTR DISTRIBUTION").Copy("MTTR", "MTTR").Copy("MTTRUNITS", "MTTR UNITS")
        .WithTheRest(AttachmentColumns("DOWN"));

    private static string[] AttachmentColumns(string kind) =>
        [$"{kind} EVENT VALID FOR TYPE", "TYPE NAME", "FIRST ONE AT DISTRIBUTION", "FOA", "FOA UNITS"];

    private static Translation Attachments(Translation sheet, string kind, string type) => sheet.Copy("CALNAME", $"{kind} EVENT NAME")
        .Add("CALTYPE", $"{kind} EVENT NAME", _ => type)
        .Copy("RESTYPE", $"{kind} EVENT VALID FOR TYPE", Resources).Copy("RESNAME", "TYPE NAME")
        .Copy("FOADIST", "FIRST ONE AT DISTRIBUTION").Copy("FOA", "FOA").Copy("FOAUNITS", "FOA UNITS");

    private static Translation ChangeOvers(Translation sheet) => sheet.Copy("CURSETUP", "CURRENT SETUP").Copy("NEWSETUP", "NEW SETUP")
        .Copy("STIME", "SETUP TIME").Copy("STUNITS", "ST UNITS").WithTheRest("SETUP GROUP NAME", MinimumRuns);

    /// <summary>No tool group names its setup group here, so a setup's minimum run holds wherever the avoidance rule does.</summary>
    private static Translation SetupRuns(Translation sheet)
    {
        Func<int, string> setup = sheet.Cells("NEW SETUP"), run = sheet.Cells(MinimumRuns);
        HashSet<int> first = [.. sheet.Rows.Where(row => run(row) != "").DistinctBy(row => (setup(row), run(row)))];
        return sheet.Add("SETUPGRP", "SETUP GROUP NAME", _ => OnlySetupGroup).Copy("SETUP", "NEW SETUP").Copy("MINRUN", MinimumRuns)
            .Where(first.Contains);
    }

    private static Translation Transports(Translation sheet) => sheet.Copy("FROMLOC", "FROM LOCATION").Copy("TOLOC", "TO LOCATION")
        .Copy("DDIST", "TRANSPORTTIME DISTRIBUTION").Copy("DTIME", "MEAN").Copy("DTIME2", "OFFSET").Copy("DUNITS", "TT UNITS")
        .WithTheRest();

    /// <summary>A product's second route, as for engineering lots, makes a second part of its family, named for that route.</summary>
    private Translation Parts(Translation sheet)
    {
        Func<int, string> product = sheet.Cells("PRODUCT NAME"), route = sheet.Cells("ROUTE NAME");
        HashSet<int> first = [];
        IEnumerable<int> news = sheet.Rows.Where(row => product(row) + route(row) != "" && !parts.ContainsKey((product(row), route(row))));
        foreach (int row in news.Take(FabLimits.Products + 1))
        {
            string[] names = [product(row), route(row).Replace("Route_", "", StringComparison.OrdinalIgnoreCase)];
            parts[(product(row), route(row))] = names.FirstOrDefault(name => !parts.ContainsValue(name)) ?? string.Join(' ', names);
            first.Add(row);
        }

        return AddPart(sheet).Copy("PARTFAM", "PRODUCT NAME").Copy("ROUTEFILE", "ROUTE NAME").Where(first.Contains);
    }

    private Translation AddPart(Translation sheet)
    {
        Func<int, string> product = sheet.Cells("PRODUCT NAME"), route = sheet.Cells("ROUTE NAME");
        return sheet.Add("PART", "PRODUCT NAME", row => parts.GetValueOrDefault((product(row), route(row)), ""));
    }

    /// <summary>A row with neither wafers nor dates only announces a type whose lots another sheet lists.</summary>
    private Translation Orders(Translation sheet)
    {
        Func<int, string>[] release = [sheet.Cells("WAFERS PER LOT"), sheet.Cells("START DATE"), sheet.Cells("DUE DATE")];
        return AddPart(sheet).Copy("LOT", "LOT NAME/TYPE").Copy("PRIOR", "PRIORITY").Copy("HOTLOT", "SUPERHOTLOT")
            .Copy("PIECES", "WAFERS PER LOT").Copy("START", "START DATE").Copy("DUE", "DUE DATE")
            .Copy("RDIST", "RELEASE DISTRIBUTION").Copy("REPEAT", "RELEASE INTERVAL").Copy("RUNITS", "R UNITS")
            .Copy("LOTSPERRPT", "LOTS PER RELEASE").WithTheRest("Release Scenario")
            .Where(row => release.Any(cell => cell(row) != ""));
    }

    private static Translation Route(Translation sheet)
    {
        const string Interval = "CASCADING INTERVAL", Dedication = "STEP FOR LTL DEDICATION";
        Func<int, string> unit = sheet.Cells("PROCESSING UNIT"), interval = sheet.Cells(Interval), dedicated = sheet.Cells(Dedication);
        return sheet.Copy("ROUTE", "ROUTE").Copy("STEP", "STEP").Copy("DESC", "STEP DESCRIPTION").Copy("STNFAM", "TOOLGROUP")
            .Copy("PTPER", "PROCESSING UNIT", ("Lot", "per_lot"), ("Wafer", "per_piece"), ("Batch", "per_batch"))
            .Copy("PDIST", "PROCESSINGTIME DISTRIBUTION").Copy("PTIME", "MEAN").Copy("PTIME2", "OFFSET").Copy("PTUNITS", "PT UNITS")
            .Add("PartInterval", Interval, row => Key(unit(row)) == "WAFER" ? interval(row) : "").Copy("PartIntUnits", "C Units")
            .Add("BatchInterval", Interval, row => Key(unit(row)) == "WAFER" ? "" : interval(row)).Copy("BatchIntUnits", "C Units")
            .Copy("BATCHMN", "BATCH MINIMUM").Copy("BATCHMX", "BATCH MAXIMUM")
            .Copy("SETUP", "SETUP").Copy("WHEN", "WHEN").Copy("SDIST", "SETUP DISTRIBUTION").Copy("STIME", "SETUP TIME")
            .CopyAfter("STIME2", "OFFSET", "SETUP TIME").Copy("STUNITS", "ST UNITS")
            .Add("SVESTN", Dedication, row => dedicated(row) == "" ? "" : "yes").Copy("FORSTEP", Dedication)
            .Copy("REWORK", "REWORK PROBABILITY in %").Copy("RWKTYPE", "R UNIT").Copy("RWKSTEP", "STEP FOR REWORK")
            .Copy("StepPercent", "PROCESSING PROBABILITY in % (Sampling)")
            .Copy("STEP_CQT", "STEP FOR CRITICAL QUEUE TIME").Copy("CQT", "CQT").Copy("CQTUNITS", "CQTUNITS")
            .WithTheRest("AREA");
    }
}
