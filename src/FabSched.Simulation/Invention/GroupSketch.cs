using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Invention;

internal enum Area
{
    Wet,
    Diffusion,
    Films,
    Litho,
    Metrology,
    Etch,
    Implant,
    Polish,
    Test,
}

/// <summary>A tool group of an invented fab. Its size and its process times are adjusted until it has its share of the load.</summary>
internal sealed class GroupSketch
{
    private readonly Traits traits;
    private readonly double repairHours, repairShare, maintenanceDays, maintenanceShare, speedSpread, qualifiedShare, setupShare;
    private readonly bool closes;

    public GroupSketch(Area area, int number, Traits traits, Dice dice)
    {
        (Area, Name, this.traits) = (area, $"{area}{number}", traits);
        Minutes = area switch
        {
            Area.Diffusion => dice.Between(180, 480),
            Area.Metrology => dice.Between(8, 25),
            Area.Wet or Area.Implant => dice.Between(18, 50),
            _ => dice.Between(30, 90),
        };
        BatchLots = area == Area.Diffusion && dice.Chance(Math.Sqrt(traits.Batches)) ? dice.Whole(3, 6) : 0;
        Cascades = area is Area.Wet or Area.Films or Area.Polish or Area.Litho && dice.Chance(traits.Cascades);
        Setups = area is Area.Implant or Area.Litho or Area.Etch && dice.Chance(traits.Setups / (area == Area.Implant ? 1 : 2))
            ? dice.Whole(2, 6)
            : 0;
        MinimumRun = Setups > 0 && area == Area.Implant && dice.Chance(traits.MinimumRuns) ? dice.Whole(2, 7) : 0;
        Recipes = dice.Chance(traits.Qualifications) ? dice.Whole(2, 6) : 0;
        (setupShare, qualifiedShare) = (dice.Size(0.1, area == Area.Implant ? 2 : 0.5), dice.Between(0.4, 0.85));
        (repairHours, repairShare) = (dice.Size(1.5, 12), traits.RepairShare * dice.Between(0.4, 1.6));
        (maintenanceDays, maintenanceShare) = (dice.Pick(7, 14, 30), traits.MaintenanceShare * dice.Between(0.4, 1.6));
        speedSpread = dice.Chance(traits.Speeds) ? dice.Between(0.05, 0.3) : 0;
        closes = area is Area.Test or Area.Metrology && dice.Chance(traits.ClosedHours);

        // The plan takes batches to be full and setups to be free, so such groups need room to spare.
        double room = (BatchLots > 0 ? 0.85 : 1) / (1 + (Setups > 0 ? setupShare / 4 : 0));
        Load = traits.HighestLoad * room * (dice.Chance(area == Area.Litho ? 0.7 : 0.2) ? 1 : dice.Between(0.55, 0.97));
    }

    public Area Area { get; }

    public string Name { get; }

    /// <summary>The planned load that it should have, from 0 to 1.</summary>
    public double Load { get; }

    /// <summary>The most lots in a batch; 0 if it does not batch.</summary>
    public int BatchLots { get; }

    public bool Cascades { get; }

    public int Setups { get; }

    public int MinimumRun { get; }

    public int Recipes { get; }

    /// <summary>The process time of its usual step.</summary>
    public double Minutes { get; set; }

    public int Tools { get; set; } = 1;

    /// <summary>Every recipe has at least two tools, so a smaller group has nothing to restrict.</summary>
    public bool HasQualifications => Recipes > 0 && Tools > 2;

    /// <summary>Its rows in the fab's tables, by file. It has only the recipes and setups that some step uses.</summary>
    public IEnumerable<(string File, DraftRow Row)> Rows(IReadOnlyList<int> recipes, IReadOnlyList<int> setups)
    {
        yield return ("tool.txt", new DraftRow().Set("STNFAM", Name).Set("STNQTY", Tools).Set("STNGRP", $"{Area}")
            .Set("STNCAP", Cascades ? 2 : 1)
            .Set("LTIME", 2).Set("LTUNITS", "min").Set("FWLRANK", $"rank_HP;{(Setups > 0 ? "rank_RSETUP;" : "")}{traits.OwnRule}")
            .Set("BATCHCRITF", BatchLots == 0 ? null : traits.ProductsShareBatches ? "crit_samestepname" : "crit_sameroutestep")
            .Set("SETUPGRP", MinimumRun > 0 ? Name : null));
        foreach (int setup in setups)
        {
            yield return ("setup.txt", new DraftRow().Set("NEWSETUP", SetupName(setup)).Set("STIME", setupShare * Minutes)
                .Set("STUNITS", "min"));
            if (MinimumRun > 0)
            {
                yield return ("setupgrp.txt", new DraftRow().Set("SETUPGRP", Name).Set("SETUP", SetupName(setup))
                    .Set("MINRUN", MinimumRun));
            }
        }

        foreach ((string File, DraftRow Row) row in OutageRows().Concat(ToolRows(recipes)))
        {
            yield return row;
        }
    }

    public string SetupName(int setup) => $"{Name}_setup{setup + 1}";

    public string RecipeName(int recipe) => $"{Name}_recipe{recipe + 1}";

    private string ToolName(int place) => $"{Name}-{place + 1:00}";

    private IEnumerable<(string, DraftRow)> ToolRows(IReadOnlyList<int> recipes)
    {
        for (int place = 0; place < Tools && (HasQualifications || (speedSpread > 0 && Tools > 1)); place++)
        {
            double speed = Math.Round(1 + speedSpread * (2.0 * place / (Tools - 1) - 1), 2);
            yield return ("station.txt", new DraftRow().Set("STN", ToolName(place)).Set("STNFAM", Name).Set("SPEED", speed));
        }

        // Each recipe has a run of neighbouring tools. The runs begin evenly apart and overlap, so no tool is left without work.
        int width = HasQualifications ? Math.Min(Tools, Math.Max((int)(qualifiedShare * Tools), Tools / recipes.Count + 1)) : 0;
        foreach ((int turn, int recipe) in recipes.Index())
        {
            foreach (int place in Enumerable.Range(turn * Tools / recipes.Count, HasQualifications ? Math.Max(2, width) : 0))
            {
                yield return ("qual.txt", new DraftRow().Set("RECIPE", RecipeName(recipe)).Set("STN", ToolName(place % Tools)));
            }
        }

        if (closes)
        {
            yield return ("closed.txt", Own().Set("DAYS", "Sat-Sun").Set("FROM", "18:00").Set("TO", "06:00"));
        }
    }

    private IEnumerable<(string, DraftRow)> OutageRows()
    {
        yield return ("downcal.txt", new DraftRow().Set("DOWNCALNAME", $"{Name}_breakdown")
            .Set("MTTFDIST", "exponential").Set("MTTF", repairHours * (1 / repairShare - 1)).Set("MTTFUNITS", "hr")
            .Set("MTTRDIST", "exponential").Set("MTTR", repairHours).Set("MTTRUNITS", "hr"));
        yield return ("attach.txt", Own().Set("CALNAME", $"{Name}_breakdown"));
        if (maintenanceShare > 0)
        {
            double hours = maintenanceShare * maintenanceDays * 24;
            yield return ("pmcal.txt", new DraftRow().Set("PMCALNAME", $"{Name}_maintenance").Set("MTBPM", maintenanceDays)
                .Set("MTBPMUNITS", "day")
                .Set("MTTRDIST", "uniform").Set("MTTR", hours).Set("MTTR2", hours / 5).Set("MTTRUNITS", "hr"));
            yield return ("attach.txt", Own().Set("CALNAME", $"{Name}_maintenance"));
        }
    }

    private DraftRow Own() => new DraftRow().Set("RESTYPE", "stnfam").Set("RESNAME", Name);
}
