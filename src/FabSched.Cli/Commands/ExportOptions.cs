using System.CommandLine;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Cli.Commands;

/// <summary>The options that say how an MES export is read, whether it is a live state or a history.</summary>
internal sealed class ExportOptions
{
    private readonly Option<string> map = new("--map")
    {
        HelpName = "FILE",
        Description = "A table 'theirs,ours' that renames columns and codes, with lines such as EQP_ID,tool and Hot,20.",
    };

    private readonly Option<string> zone = new("--zone")
    {
        HelpName = "ZONE",
        Description = "The zone of times that have none, and of reports, such as Asia/Taipei. By default, the fab's TIME_ZONE, or UTC.",
    };

    public IEnumerable<Option> All => [zone, map];

    public NameMap? Map(ParseResult line) => line.GetValue(map) is { } path ? NameMap.Load(path) : null;

    public Zone? Zone(ParseResult line) => line.GetValue(zone) is { } name ? Simulation.Clocks.Zone.Named(name) : null;
}
