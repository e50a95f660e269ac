using System.CommandLine;
using FabSched.Cli.Commands;
using FabSched.Cli.Terminal;

RootCommand root = new("Simulate a wafer fab, train a dispatching policy, compare it with the rules and serve it.")
{
    FitCommand.Create(),
    GenerateCommand.Create(),
    BacktestCommand.Create(),
    CheckCommand.Create(),
    PolicyCommand.Create(),
    DispatchCommand.Create(),
    RequestCommand.Create(),
    DataCommand.Create(),
    TrainCommand.Create(),
    EvaluateCommand.Create(),
    ShiftCommand.Create(),
    ForecastCommand.Create(),
    CapacityCommand.Create(),
    TraceCommand.Create(),
    FeaturesCommand.Create(),
    EnvironmentCommand.Create(),
    ValidateCommand.Create(),
    ServiceCommands.Serve(),
    ServiceCommands.Worker(),
};
return await CommandRunner.RunAsync(root, args);
