using System.Globalization;
using FabSched.ServiceBenchmarks;

DirectoryInfo work = Directory.CreateTempSubdirectory("fabsched-benchmark-");
try
{
    bool? met = args switch
    {
        ["faults", .. { Length: <= 2 }] => await FaultSchedules.RunAsync(work.FullName, (int)Number(2, 0), (int)Number(1, 20)),
        [_, var folder, ..] when !Directory.Exists(folder) => null,
        ["rollouts", _, .. { Length: <= 1 }] => await new RolloutRate(Load(), Number(2, 1.2)).RunAsync(),
        ["dispatch", _, .. { Length: <= 1 }] => await new DispatchLoad(Load(), Number(2, 60)).RunAsync(),
        ["whole-fab", _, var policy, .. { Length: <= 1 }] => await new WholeFabDispatch(Load(), policy, Number(3, 20)).RunAsync(),
        _ => null,
    };
    if (met is null)
    {
        Console.Error.WriteLine(
            "Usage: rollouts FAB_FOLDER [SECONDS_A_ROLLOUT] | dispatch FAB_FOLDER [SECONDS_OF_LOAD] | " +
            "whole-fab FAB_FOLDER POLICY [SECONDS] | faults [SCHEDULES [FIRST_SEED]]");
        return 2;
    }

    Console.WriteLine(met.Value ? "The targets are met." : "A target is missed.");
    return met.Value ? 0 : 1;
}
finally
{
    work.Delete(recursive: true);
}

Workload Load() => new(args[1], work.FullName);

double Number(int place, double standard) => place < args.Length ? double.Parse(args[place], CultureInfo.InvariantCulture) : standard;
