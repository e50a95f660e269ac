using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Invention;
using FabSched.Studies.Artifacts;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched generate --seed N --out DIR</c>.</summary>
internal sealed class GenerateCommand
{
    private readonly Option<long> seed = Value("--seed", "N", "Each seed gives another fab.", 0L);
    private readonly Option<string> output = Out("DIR", "Write the fab's tables here. The folder must not hold another fab.");

    public static Command Create()
    {
        GenerateCommand self = new();
        ExampleCommand command = new("generate", "Invent a fab, as ordinary tables.", "fabsched generate --seed 7 --out runs/invented")
        {
            self.seed, self.output,
        };
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string given = line.GetRequiredValue(output), folder = OutputPaths.RequireFolder(given);
        InventedFab invented = InventedFab.Of(line.GetValue(seed), cancellation);
        foreach (string file in Directory.EnumerateFiles(folder, "*.txt").Order(StringComparer.Ordinal))
        {
            byte[] found = await File.ReadAllBytesAsync(file, cancellation);
            if (!invented.Files.Any(own => own.Path == Path.GetFileName(file) && own.Content.SequenceEqual(found)))
            {
                throw new InputException(
                    $"'{given}' already holds {Path.GetFileName(file)}, which is not this fab's. Choose an empty folder.", "out");
            }
        }

        new FolderStore(folder).WriteTogether(invented.Files);
        FabDefinition fab = invented.Fab.Definition;
        Output.Line($"Wrote a fab to {given}. Products: {fab.Products.Count}. Tool groups: {fab.ToolGroups.Count}. Tools: {fab.ToolCount}. "
            + $"Steps in the longest route: {fab.Products.Max(product => product.Steps.Count)}. "
            + $"To see its loads, run: fabsched check {given}");
    }
}
