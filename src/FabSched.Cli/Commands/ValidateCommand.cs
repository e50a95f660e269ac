using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;
using FabSched.Studies.Validation;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched validate REFERENCE</c>, and <c>fabsched validate FAB --history HISTORY</c>.</summary>
internal sealed class ValidateCommand
{
    private const string AutoSched = "autosched";
    private const string Paper = "paper";
    private static readonly string[] Scenarios = ["hvlm", "lvhm"];

    private readonly Option<int> seeds = Value("--seeds", "N", "Rollouts for each dispatcher. With --history the default is 20.", 10);
    private readonly Option<long> warmupSeed =
        SharedOptions.Value<long>("--warmup-seed", "N", "The seed of the warm-up.", Snapshot.DefaultWarmUpSeed);
    private readonly Option<int?> snapshots = new("--snapshots")
    {
        HelpName = "N",
        Description = "Spread the seeds over this many warm-ups. By default, each seed has its own.",
        CustomParser = result => Parse<int>("--snapshots", result),
    };

    private readonly Option<string> period =
        new("--period") { HelpName = "NAME", Description = "For a model: the period of its reports. By default, the last." };

    private readonly Option<double?> warmup = new("--warmup")
    {
        HelpName = "DAYS",
        Description = "For a model: the days before its statistics were last reset. By default, what its period.txt says.",
        CustomParser = result => Parse<double>("--warmup", result),
    };

    private readonly ReplayOptions replay = new();
    private readonly Option<string> scenario =
        new Option<string>("--scenario") { Description = "Only this scenario." }.AcceptOnlyFromAmong(Scenarios);

    private readonly Option<string> comparison =
        new Option<string>("--comparison") { Description = "Only this comparison." }.AcceptOnlyFromAmong(AutoSched, Paper);

    private readonly Option<string> dispatchers =
        new("--dispatchers") { HelpName = "A,B,…", Description = "Only these of the paper's dispatchers: authors, cr, fifo." };

    private readonly Option<string> fabs =
        new("--fabs") { HelpName = "DIR", Description = "A folder with hvlm/ and lvhm/. By default, those from 'data get'." };

    private readonly Argument<string> reference = new("REFERENCE")
    {
        Description = "An AutoSched model with its .rep files, or a folder with the published tables: "
            + "autosched-lots.csv, autosched-tools-SCENARIO.csv, paper-results.csv and authors-SCENARIO.pt. With --history, any fab.",
    };

    public static Command Create()
    {
        ValidateCommand self = new();
        ExampleCommand command = new(
            "validate",
            "Print our figures beside those of a fab's history, an AutoSched run, or the published SMT2020 experiments. "
                + "Exits with 1 if a check fails.",
            "fabsched validate my-fab/ --history history.zip --out runs/replay",
            "fabsched validate my-model/ --seeds 6",
            "fabsched validate SMT2020.zip#3",
            "fabsched validate reference",
            "fabsched validate reference --fabs smt2020 --scenario hvlm --comparison autosched --seeds 2")
        {
            self.reference, self.fabs, self.scenario, self.comparison, self.dispatchers, self.period, self.warmup,
            self.seeds, self.snapshots, self.warmupSeed, self.replay.Study.Threads,
        };
        command.AddRange(self.replay.All);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        bool replays = line.GetResult(replay.History) is not null;
        IEnumerable<Option> others =
            replays ? [fabs, scenario, comparison, dispatchers, period, warmup, snapshots, warmupSeed] : replay.All;
        if (others.FirstOrDefault(option => line.GetResult(option) is { Implicit: false }) is { } stray)
        {
            throw new InputException($"{stray.Name} {(replays ? "does not go with" : "needs")} --history.");
        }

        int? givenSeeds = line.GetResult(seeds) is { Implicit: false } ? line.GetValue(seeds) : null;
        return replays
            ? await replay.RunAsync(line, line.GetRequiredValue(reference), givenSeeds, cancellation)
            : await CompareAsync(line, cancellation);
    }

    private async Task<int> CompareAsync(ParseResult line, CancellationToken cancellation)
    {
        // Everything is read before anything runs, so that a fault in the last table does not cost an hour.
        List<PublishedComparison> experiments = Plan(line);
        List<(string Title, Check Check)> checks = [];
        foreach (PublishedComparison experiment in experiments)
        {
            Evaluation evaluation = await ProgressDisplay.RunAsync(
                $"{experiment.Title}: ",
                stages => new WarmFab(stages, experiment.Fab, experiment.Settings).Compare(experiment.Dispatchers),
                line.GetValue(replay.Study.Threads),
                cancellation);
            Agreement agreement = experiment.Judge(evaluation);
            Output.Line($"## {experiment.Title}\n\n{new EvaluationTables(evaluation).Protocol()}\n");
            foreach (TextTable table in agreement.Tables)
            {
                Output.Table(table);
            }
            checks.AddRange(agreement.Checks.Select(check => (experiment.Title, check)));
        }

        TextTable summary = new("Checks", "Comparison", "Check", "Found", "Allowed", "Result") { LabelColumns = 5 };
        foreach ((string title, Check check) in checks)
        {
            summary.Add(title, check.Name, check.Found, check.Limit, check.Passed ? "pass" : "FAIL");
        }
        Output.Table(summary);
        Output.Line(PublishedComparison.Legend);
        int passed = checks.Count(entry => entry.Check.Passed);
        Output.Line($"{passed} of {checks.Count} checks pass.");
        return passed == checks.Count ? CommandRunner.Success : CommandRunner.Failure;
    }

    private List<PublishedComparison> Plan(ParseResult line)
    {
        string path = line.GetRequiredValue(reference);
        EvaluationSettings settings = new()
        {
            Seeds = line.GetValue(seeds),
            Snapshots = line.GetValue(snapshots) ?? Math.Clamp(line.GetValue(seeds), 1, EvaluationSettings.MaximumSnapshots),
            WarmupSeed = line.GetValue(warmupSeed),
        };
        bool isModel = !ReferenceFolder.IsAt(path);
        Option[] others = isModel ? [fabs, scenario, comparison, dispatchers] : [period, warmup];
        if (others.FirstOrDefault(option => line.GetResult(option) is not null) is { } stray)
        {
            throw new InputException(isModel
                ? $"{stray.Name} is for a folder of published tables, and {path} has no autosched-lots.csv or paper-results.csv."
                : $"{stray.Name} is for an AutoSched model, and {path} holds published tables.");
        }

        if (!isModel)
        {
            return Plan(line, new(path), settings);
        }

        Fab fab = FabInput.Open(path);
        AutoSchedReports reports = AutoSchedReports.Read(path, fab.Definition.Start, line.GetValue(period), line.GetValue(warmup));
        return [new ModelComparison(fab, reports, settings)];
    }

    private List<PublishedComparison> Plan(ParseResult line, ReferenceFolder tables, EvaluationSettings settings)
    {
        string[]? only = line.GetValue(dispatchers) is { } names ? List(names) : null;
        EvaluationSettings.ValidateDispatcherCount(only?.Length ?? 1);

        List<PublishedComparison> plan = [];
        foreach (string name in line.GetValue(scenario) is { } one ? [one] : Scenarios)
        {
            Fab fab = FabInput.Open(line.GetValue(fabs) is { } folder ? Path.Combine(folder, name) : $"smt2020-{name}");
            if (line.GetValue(comparison) is null or AutoSched)
            {
                plan.Add(new AutoSchedComparison(tables, name, fab, settings));
            }
            if (line.GetValue(comparison) is null or Paper)
            {
                plan.AddRange(PaperComparison.Of(tables, name, fab, settings, only));
            }
        }
        return plan;
    }
}
