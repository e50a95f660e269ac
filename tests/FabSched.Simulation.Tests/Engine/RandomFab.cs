namespace FabSched.Simulation.Tests.Engine;

/// <summary>
/// A small fab that mixes the model's features at random. Half of them use round times, so that events coincide,
/// and half have real tools.
/// </summary>
internal sealed class RandomFab
{
    private static readonly string[] Criteria =
        ["crit_sameroutestep", "crit_samepartfam|crit_samestepname", "crit_samestepname", "crit_samepart"];

    private readonly Random random;
    private readonly WorkedFab fab = new();
    private readonly Kind[] groups;
    private readonly bool isRound, hasRealTools;

    public RandomFab(int seed)
    {
        random = new(seed);
        isRound = Chance(50);
        BatchesWaitForPartners = Chance(50);
        hasRealTools = Chance(50);
        groups = random.GetItems(Enum.GetValues<Kind>(), random.Next(1, 6));
        AddSetups();
        foreach (var (index, kind) in groups.Index())
        {
            AddGroup($"G{index}", kind);
        }

        for (int product = random.Next(3); product >= 0; product--)
        {
            AddProduct($"P{product}");
        }

        foreach (string reticle in hasRealTools ? (string[])["m", "n"] : [])
        {
            fab.Row("reticle.txt", $"RETICLE={reticle} QTY={Pick("1", "1", "2")}");
        }

        fab.Row("fromto.txt", $"FROMLOC=East TOLOC={Pick("East", "West")} DTIME=10 DTIME2={(isRound ? 0 : 5)} DUNITS=min");
        Fab = fab.Text().Load();
    }

    private enum Kind
    {
        Plain,
        Cascading,
        Batching,
        Setups,
    }

    public Fab Fab { get; }

    /// <summary>The initial lots and all that the orders release, which they do within five days.</summary>
    public int Lots { get; private set; }

    /// <summary>If so, the last lots may wait for ever.</summary>
    public bool BatchesWaitForPartners { get; }

    private void AddSetups()
    {
        foreach (string setup in (string[])["x", "y", "z"])
        {
            fab.Row("setup.txt", $"NEWSETUP={setup} STIME={Minutes(2)} STIME2={(isRound ? 0 : 3)} STUNITS=min");
            fab.Row("setupgrp.txt", $"SETUPGRP=Runs SETUP={setup} MINRUN={random.Next(4)} {Maybe(30, "MAXRUN=4")}");
        }

        fab.Row("setup.txt", $"CURSETUP=x NEWSETUP=y STIME={Pick("0", "40")} STUNITS=min");
    }

    private void AddGroup(string name, Kind kind)
    {
        string common = $"STNFAMLOC={Pick("East", "West")} LTIME={Pick("0", "5")} {Maybe(50, "SETUPGRP=Runs")} "
            + $"FWLRANK={Pick("", "rank_HP|", "rank_HP|rank_RSETUP|", "rank_RSETUP|rank_HP|")}{Pick("rank_FIFO", "rank_CR")} "
            + $"RULE={Pick("rule_LSSU", "rule_HotLotFIRST")} {Maybe(70, "WAKERESRANK=wake_LeastSetupTime")}";
        int tools = random.Next(1, 5);
        fab.Tools(name, tools, $"{common} BATCHCRITF={Pick(Criteria)} STNCAP={(kind == Kind.Cascading ? 2 : 1)}");
        if (hasRealTools)
        {
            AddRealTools(name, tools);
        }

        string distribution = isRound ? "constant" : "exponential";
        if (Chance(60))
        {
            string cells = $"MTTFDIST={distribution} MTTRDIST={distribution} {Real(50, "PREEMPT=no")}";
            fab.Breakdown(name, Minutes(50), Minutes(10), 400 + Minutes(50), cells);
        }

        if (Chance(40))
        {
            fab.Maintenance(name, Minutes(50), Minutes(10), 600 + Minutes(50));
        }

        if (Chance(40))
        {
            fab.WaferMaintenance(name, random.Next(200), Minutes(10), random.Next(50, 400));
        }
    }

    /// <summary>One tool has both restricted recipes, so that every dedication has a tool. The fab starts on a Monday.</summary>
    private void AddRealTools(string group, int tools)
    {
        int versatile = random.Next(tools) + 1;
        for (int tool = 1; tool <= tools; tool++)
        {
            fab.Row("station.txt", $"STN={group}_{tool} STNFAM={group} {Maybe(40, $"SPEED={Pick("0.5", "2")}")}");
            foreach (string recipe in ((string[])["a", "b"]).Where(_ => tool == versatile || Chance(40)))
            {
                fab.Row("qual.txt", $"RECIPE={group}{recipe} STN={group}_{tool} {Maybe(20, "SPEED=1.25")}");
            }
        }

        while (Chance(35))
        {
            string resource = Pick($"RESTYPE=stnfam RESNAME={group}", $"RESTYPE=stn RESNAME={group}_{random.Next(tools) + 1}");
            int from = random.Next(24), to = (from + random.Next(1, 7)) % 24;
            fab.Row("closed.txt", $"{resource} DAYS={Pick("daily", "Sun-Mon", "Tue")} FROM={from}:00 TO={to}:{Pick("00", "10")}");
        }
    }

    private void AddProduct(string name)
    {
        int[] visits = random.GetItems<int>([.. Enumerable.Range(0, groups.Length)], random.Next(1, 12));
        fab.Route(name, [.. visits.Select((_, position) => Step(visits, position))], family: Pick("Logic", "Memory"));
        for (int order = random.Next(3); order >= 0; order--)
        {
            (int releases, int lots) = (random.Next(2, 25), random.Next(1, 3));
            string cells = $"PRIOR={Pick("10", "10", "20", "30 HOTLOT=yes")} PIECES={Wafers()} "
                + $"REPEAT={Minutes(25)} RPT#={releases} LOTSPERRPT={lots}";
            fab.Lot($"{name}_order{order}", name, at: order * Minutes(9), due: 200 + Minutes(200), cells);
            Lots += releases * lots;
        }

        for (int lot = random.Next(5); lot > 0; lot--, Lots++)
        {
            string place = $"CURSTEP={random.Next(visits.Length) + 1} DUE={WorkedFab.Date(Minutes(50))}";
            fab.Row("WIP.txt", $"LOT=Init_{name}_{lot} PART={name} PRIOR={Pick("10", "30")} PIECES={Wafers()} {place}");
        }
    }

    private string Step(int[] visits, int position)
    {
        Kind kind = groups[visits[position]];
        string time = kind switch
        {
            Kind.Cascading => Pick($"{20 + Minutes(3)} BatchInterval={Minutes(2)}", "5 PTPER=per_piece PartInterval=1"),
            Kind.Batching => $"{Minutes(12)} BATCHMX={Pick("50", "100")} BATCHMN={(BatchesWaitForPartners ? Pick("25", "50") : "1")}",
            _ => Pick($"{Minutes(6)}", "1 PTPER=per_piece"),
        };
        int revisit = Array.IndexOf(visits, visits[position], position + 1);
        string setup = $"SETUP={Pick("x", "y", "z")} {Maybe(20, "STIME=10")} {Maybe(15, "WHEN=always")}";
        return string.Join(
            ' ',
            $"G{visits[position]} {time} PTIME2={(isRound ? 0 : 0.5)} DESC={Pick("one", "two")}",
            Maybe(kind == Kind.Setups ? 85 : 10, setup),
            Real(isRound ? 0 : 50, $"PDIST={Pick("normal", "lognormal", "gamma", "weibull", "triangular")}"),
            Real(60, $"RECIPE=G{visits[position]}{Pick("a", "b", "free")}"),
            Real(30, $"RETICLE={Pick("m", "n")}"),
            Real(10, "SCRAP=10"),
            Real(10, $"WAFERLOSS={Pick("5", "60")}"),
            Real(15, $"HOLD=30 HOLDDIST={(isRound ? "constant" : "exponential")} HOLDTIME={Minutes(12)} HOLDUNITS=min"),
            Maybe(15, "StepPercent=50"),
            Maybe(20, $"HOTLOTDELAY%={Pick("50", "100")}"),
            Maybe(12, $"REWORK=25 RWKSTEP={random.Next(position + 1) + 1}"),
            Maybe(revisit > 0 ? 25 : 0, $"SVESTN=yes FORSTEP={revisit + 1}"),
            Maybe(position + 1 < visits.Length ? 20 : 0, $"STEP_CQT={random.Next(position + 1, visits.Length) + 1} CQT=30"));
    }

    private string Wafers() => Pick("25", "25", $"{random.Next(1, 26)}");

    private int Minutes(int mostTens) => 10 * random.Next(1, mostTens + 1);

    private bool Chance(int percent) => random.Next(100) < percent;

    private string Maybe(int percent, string cells) => Chance(percent) ? cells : "";

    private string Real(int percent, string cells) => Maybe(hasRealTools ? percent : 0, cells);

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];
}
