using System.CommandLine;
using FabSched.Cli.Commands;
using FabSched.Cli.Terminal;

(string Name, Func<Command> Create)[] commands =
[
    ("fit", FitCommand.Create),
    ("generate", GenerateCommand.Create),
    ("backtest", BacktestCommand.Create),
    ("check", CheckCommand.Create),
    ("policy", PolicyCommand.Create),
    ("dispatch", DispatchCommand.Create),
    ("request", RequestCommand.Create),
    ("data", DataCommand.Create),
    ("train", TrainCommand.Create),
    ("evaluate", EvaluateCommand.Create),
    ("shift", ShiftCommand.Create),
    ("forecast", ForecastCommand.Create),
    ("capacity", CapacityCommand.Create),
    ("trace", TraceCommand.Create),
    ("features", FeaturesCommand.Create),
    ("environment", EnvironmentCommand.Create),
    ("validate", ValidateCommand.Create),
    ("serve", ServiceCommands.Serve),
    ("worker", ServiceCommands.Worker),
];

// Building every command's options would slow a short run, so only the named one is built. Help and errors need them all.
var named = Array.FindAll(commands, command => command.Name == args.FirstOrDefault());
RootCommand root = new("Simulate a wafer fab, train a dispatching policy, compare it with the rules and serve it.");
Array.ForEach(named is [] ? commands : named, command => root.Add(command.Create()));
return await CommandRunner.RunAsync(root, args);
