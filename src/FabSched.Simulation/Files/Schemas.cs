using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Files;

/// <summary>The tables of a fab, as AutoSched AP and SMT2020 lay them out. The last four are our own.</summary>
internal static class Schemas
{
    public static readonly TableSchema Tools = new("tool.txt.1l", "STATION_FILES")
    {
        Required = ["STNFAM", "STNQTY"],
        Words =
        [
            "STNFAM", "STN", "STNGRP", "STNFAMLOC", "RULE", "FWLRANK", "WAKERESRANK", "BATCHCRITF", "BATCHPER", "LTUNITS", "ULTUNITS",
            "STNFAMSTEP_ACTLIST", "PRERULERWL", "SETUPGRP",
        ],
        Numbers = ["STNQTY", "STNCAP", "LTIME", "ULTIME"],
    };

    public static readonly TableSchema Parts = new("part.txt", "PRODUCT_FILES")
    {
        Required = ["PART", "ROUTEFILE"],
        Words = ["PART", "PARTFAM", "PARTGRP", "ROUTEFILE", "ROUTE", "DFLTLDU"],
        Numbers = ["DFLTLD"],
    };

    public static readonly TableSchema Route = new("route.txt", "")
    {
        Required = ["STEP", "STNFAM", "PTIME", "PTUNITS"],
        Words =
        [
            "ROUTE", "STEP", "DESC", "STNFAM", "PDIST", "PTUNITS", "PTPER", "SETUP", "WHEN", "SDIST", "STUNITS", "SVESTN", "FORSTEP",
            "BatchIntUnits", "PartIntUnits", "RWKSTEP", "RWKTYPE", "STEP_CQT", "CQTUNITS", "RECIPE", "RETICLE", "HOLDDIST", "HOLDUNITS",
        ],
        Numbers =
        [
            "PTIME", "PTIME2", "BATCHMN", "BATCHMX", "STIME", "STIME2", "BatchInterval", "PartInterval", "REWORK", "StepPercent", "CQT",
            "HOTLOTDELAY%", "SCRAP", "WAFERLOSS", "HOLD", "HOLDTIME", "HOLDTIME2",
        ],
    };

    public static readonly TableSchema Orders = new("order.txt", "ORDER_FILES")
    {
        Required = ["LOT", "PART", "PIECES", "START", "DUE"],
        Words = ["LOT", "PART", "RDIST", "RUNITS", "CURSTEP", "ORDER", "HOTLOT", "TRACE"],
        Numbers = ["PRIOR", "PIECES", "REPEAT", "REPEAT2", "RPT#", "LOTSPERRPT"],
        Dates = ["START", "DUE"],
    };

    public static readonly TableSchema Wip = Orders with
    {
        File = "WIP.txt",
        OptionsKey = "",
        Required = ["LOT", "PART", "PIECES", "CURSTEP", "DUE"],
    };

    public static readonly TableSchema ChangeOvers = new("setup.txt", "SETUP_FILES")
    {
        Required = ["NEWSETUP", "STIME", "STUNITS"],
        Words = ["CURSETUP", "NEWSETUP", "SDIST", "STUNITS"],
        Numbers = ["STIME", "STIME2"],
    };

    public static readonly TableSchema SetupGroups = new("setupgrp.txt", "SETUPGROUP_FILES")
    {
        Required = ["SETUPGRP", "SETUP"],
        Words = ["SETUPGRP", "SETUP"],
        Numbers = ["MINRUN", "MAXRUN"],
    };

    public static readonly TableSchema Breakdowns = new("downcal.txt", "DOWNCAL_FILES")
    {
        Required = ["DOWNCALNAME", "MTTF", "MTTFUNITS", "MTTR", "MTTRUNITS"],
        Words = ["DOWNCALNAME", "DOWNCALTYPE", "MTTFDIST", "MTTFUNITS", "MTTRDIST", "MTTRUNITS", "PREEMPT"],
        Numbers = ["MTTF", "MTTF2", "MTTR", "MTTR2"],
    };

    public static readonly TableSchema Maintenance = new("pmcal.txt", "PMCAL_FILES")
    {
        Required = ["PMCALNAME", "MTBPM", "MTTR", "MTTRUNITS"],
        Words = ["PMCALNAME", "PMCALTYPE", "MTBPMDIST", "MTBPMUNITS", "MTTRDIST", "MTTRUNITS"],
        Numbers = ["MTBPM", "MTBPM2", "MTTR", "MTTR2", "WINDOW"],
    };

    public static readonly TableSchema Attachments = new("attach.txt", "ATTACH_FILES")
    {
        Required = ["CALNAME", "RESTYPE", "RESNAME"],
        Words = ["CALNAME", "CALTYPE", "RESTYPE", "RESNAME", "FOADIST", "FOAUNITS"],
        Numbers = ["FOA", "FOA2"],
    };

    public static readonly TableSchema Transports = new("fromto.txt", "FROMTO_FILES")
    {
        Required = ["FROMLOC", "TOLOC", "DTIME", "DUNITS"],
        Words = ["FROMLOC", "TOLOC", "DDIST", "DUNITS"],
        Numbers = ["DTIME", "DTIME2"],
    };

    public static readonly TableSchema Stations = new("station.txt", "")
    {
        Required = ["STN", "STNFAM"],
        Words = ["STN", "STNFAM"],
        Numbers = ["SPEED"],
    };

    public static readonly TableSchema Qualifications = new("qual.txt", "")
    {
        Required = ["RECIPE", "STN"],
        Words = ["RECIPE", "STN"],
        Numbers = ["SPEED"],
    };

    public static readonly TableSchema Reticles = new("reticle.txt", "")
    {
        Required = ["RETICLE", "QTY"],
        Words = ["RETICLE"],
        Numbers = ["QTY"],
    };

    public static readonly TableSchema ClosedHours = new("closed.txt", "")
    {
        Required = ["RESTYPE", "RESNAME", "DAYS"],
        Words = ["RESTYPE", "RESNAME", "DAYS", "FROM", "TO"],
    };
}
