using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched evaluate FAB --dispatchers …</c>.</summary>
internal static class EvaluateCommand
{
    private static readonly Flag[] Flags =
    [
        Flag.Of<double>("days", "DAYS", "The days of each rollout (one simulated run)."),
        Flag.Of<int>("seeds", "N", "Rollouts for each dispatcher."),
        .. Flag.Precision, Flag.FirstSeed, Flag.Snapshots, Flag.WhatIf, .. Flag.Cost, .. Flag.Simulation,
    ];

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        DispatcherOptions dispatchers = DispatcherOptions.Several(string.Join(',', Rules.All), "Each is compared with the first.");
        SettingOptions<EvaluationSettings> options = new(Flags);
        StudyOptions study = new(Report.JsonFile);
        ExampleCommand command = new(
            "evaluate",
            "Compare dispatchers by cycle time, output and on-time delivery, and say how sure the result is.",
            "fabsched evaluate demo --dispatchers fifo,cr,odd --out runs/rules",
            "fabsched evaluate demo --dispatchers odd,runs/demo/policy.json --seeds 30 --snapshots 5 --starts 1.03",
            "fabsched evaluate demo --dispatchers odd,mine --rule 'mine=2*criticalRatio + leastSetup/hour'",
            "fabsched evaluate demo --dispatchers odd --what-if tools:Implanter=+1 --what-if 'down:CVD#2=2..5,starts=1.03'",
            "fabsched evaluate smt2020-hvlm --model paper --objective paper --dispatchers fifo,cr,spt,srpt,edd,ls --seeds 100 --json")
        { fab };
        command.AddRange([.. dispatchers.All, .. options.All, .. study.All]);
        command.SetAction((line, cancellation) =>
        {
            EvaluationSettings settings = options.Read(line).Validate();
            settings = (settings with { Plans = PlanInput.Read(settings.WhatIf) }).Validate();
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher[] contenders = dispatchers.OpenAll(line, opened), profiled = study.WritesReport(line) ? contenders : [];
            return study.RunAsync(line, stages => Report.Of(stages, opened, contenders, settings, profiled), Print, cancellation);
        });
        return command;
    }

    private static void Print(Report report)
    {
        EvaluationTables tables = new(report.Evaluation);
        WaitingTables waiting = new(report.Evaluation.Results);
        TextTable[] time =
            waiting.IsKnown ? [waiting.Tools(most: 10), waiting.Shortages(), waiting.Bottlenecks(), waiting.Split(), waiting.Output()] : [];
        Comparing.Print(report.Evaluation, [tables.LotTypes(), tables.WipAndSpeed(), .. time.Where(table => table.Rows.Count > 0)]);
    }
}
