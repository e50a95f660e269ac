using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Problems;
using FabSched.Studies.Fabs;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched data get smt2020</c>.</summary>
internal static class DataCommand
{
    public static Command Create()
    {
        DataSet data = DataSet.Smt2020;
        Argument<string> name = new Argument<string>("NAME") { Description = "The data set." }.AcceptOnlyFromAmong(data.Name);
        Option<string> from = new("--from")
        {
            HelpName = "URL",
            Description = "A mirror of the folder that holds SMT2020_HVLM and SMT2020_LVHM. The hashes are checked all the same.",
        };
        string description = $"Download a published data set, check its hashes and cache it. {DataCache.Variable} moves the cache.";
        ExampleCommand get = new("get", description, "fabsched data get smt2020") { name, from };
        get.SetAction((line, cancellation) =>
            GetAsync(line.GetValue(from) is { } url ? data with { Address = Mirror(url) } : data, cancellation));
        return new("data", "Fetch fabs that are not bundled.") { get };
    }

    private static async Task GetAsync(DataSet data, CancellationToken cancellation)
    {
        DataCache cache = new(OutputPaths.RequireFolder(DataCache.Default.Root));
        int fetched = await ProgressDisplay.RunAsync(progress =>
            DataDownload.RunAsync(data, cache, (done, total) => progress.Report("Downloading", done, total), cancellation));
        Output.Line($"{Phrase.Count(fetched, "file")} downloaded, {data.Files.Count - fetched} already cached. All hashes match.");
        foreach (string fab in data.Fabs)
        {
            Output.Line($"  {fab}  {cache.Folder(fab)}");
        }

        Output.Line(data.Credit);
        Output.Line($"Next: fabsched check {data.Fabs.First()}");
    }

    private static Uri Mirror(string url) => Uri.TryCreate(url, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https"
        ? address
        : throw new InputException("--from must be an http or https address.", "from");
}
