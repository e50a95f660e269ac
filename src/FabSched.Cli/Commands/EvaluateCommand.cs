using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using static FabSched.Cli.Commands.SharedOptions;
using static FabSched.Cli.Commands.SimulationOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched evaluate FAB --dispatchers …</c>.</summary>
internal sealed class EvaluateCommand
{
    private readonly Argument<string> fab = Fab();
    private readonly SimulationOptions simulation = new();
    private readonly Option<double> days = Value("--days", "DAYS", "The length of each rollout.", Defaults.Days);
    private readonly Option<int> seeds = Value("--seeds", "N", "Rollouts for each dispatcher.", Defaults.Seeds);
    private readonly Option<long> firstSeed = Value("--first-seed", "N", "The first rollout's seed.", Defaults.FirstSeed);
    private readonly CostOptions cost = new();
    private readonly Option<string[]> whatIf = WhatIf();
    private readonly Option<int> threads = Threads();
    private readonly Option<bool> json = Json();
    private readonly Option<string> output = Out("DIR", "Write report.html, evaluation.json and CSV files here.", required: false);

    private readonly Option<int> snapshots =
        Value("--snapshots", "N", "Spread the seeds over this many warm snapshots, from consecutive warm-up seeds.", Defaults.Snapshots);

    private readonly DispatcherOptions dispatchers =
        DispatcherOptions.Several(string.Join(',', Rules.All), "Differences are from the first.");

    public static Command Create()
    {
        EvaluateCommand self = new();
        ExampleCommand command = new(
            "evaluate",
            "Compare dispatchers on the same seeds, with paired 95% intervals.",
            "fabsched evaluate demo --dispatchers fifo,cr,odd --out runs/rules",
            "fabsched evaluate demo --dispatchers odd,runs/demo/policy.json --seeds 30 --snapshots 5 --starts 1.03",
            "fabsched evaluate demo --dispatchers odd,mine --rule 'mine=2*criticalRatio + leastSetup/hour'",
            "fabsched evaluate demo --dispatchers odd --what-if tools:Implanter=+1 --what-if 'down:CVD#2=2..5,starts=1.03'",
            "fabsched evaluate smt2020-hvlm --model paper --objective paper --dispatchers fifo,cr,spt,srpt,edd,ls --seeds 100 --json")
        {
            self.fab, self.days, self.seeds, self.firstSeed, self.snapshots, self.whatIf,
        };
        command.AddRange([.. self.dispatchers.All, .. self.cost.All, .. self.simulation.All, self.threads, self.json, self.output]);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        EvaluationSettings settings = ReadSettings(line).Validate();
        Fab opened = FabInput.Open(line.GetRequiredValue(fab));
        Dispatcher[] contenders = dispatchers.OpenAll(line, opened);
        string? folder = line.GetValue(output) is { } path ? OutputPaths.RequireFolder(path) : null;

        ParallelOptions parallel = new() { MaxDegreeOfParallelism = line.GetValue(threads), CancellationToken = cancellation };
        (Evaluation evaluation, Snapshot snapshot) = await Comparing.RunAsync("", opened, contenders, settings, parallel);

        if (line.GetValue(json))
        {
            Output.Json(evaluation.ToJson());
        }
        else
        {
            EvaluationTables tables = new(evaluation);
            WaitingTables waiting = new(evaluation.Results);
            TextTable[] time = waiting.IsKnown ? [waiting.Bottlenecks(), waiting.Split()] : [];
            Comparing.Print(evaluation, [tables.LotTypes(), tables.WipAndSpeed(), .. time]);
        }
        Comparing.Warn(evaluation);

        if (folder is not null)
        {
            Report report = new(evaluation) { Policies = PolicyProfile.Of(contenders, snapshot, cancellation) };
            new FolderStore(folder).WriteTogether(report.Files());
            Output.Note($"Report: {Path.Combine(line.GetValue(output)!, Report.HtmlFile)}");
        }
    }

    private EvaluationSettings ReadSettings(ParseResult line) => cost.AddTo(simulation.Read(line), line) with
    {
        Days = line.GetValue(days),
        Seeds = line.GetValue(seeds),
        FirstSeed = line.GetValue(firstSeed),
        Snapshots = line.GetValue(snapshots),
        WhatIf = line.GetValue(whatIf) is [_, ..] scenarios ? scenarios : null,
    };
}
