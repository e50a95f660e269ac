using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using FabSched.Simulation;

namespace FabSched.Cli.Terminal;

/// <summary>Runs one command line, and turns however it ends into a message and an exit code.</summary>
internal static class CommandRunner
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);

        // A file name may start with @, so there are no response files.
        ParseResult line = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        string? typo = line.Action == help.Action ? null : Typos.Find(line);
        if (typo is not null || line.Action is ParseErrorAction)
        {
            ReportUsage(line, typo is null ? line.Errors.Select(error => error.Message) : [typo]);
            return BadInput;
        }

        await using Timer? parent = ParentWatch.Start();
        using CancellationTokenSource stop = new();
        using PosixSignalRegistration interrupt = StopOn(PosixSignal.SIGINT, stop);
        using PosixSignalRegistration terminate = StopOn(PosixSignal.SIGTERM, stop);
        try
        {
            InvocationConfiguration configuration = new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return await line.InvokeAsync(configuration, stop.Token);
        }
        catch (Exception exception)
        {
            return Report(exception, stop.IsCancellationRequested);
        }
    }

    /// <summary>The first signal asks the command to stop; a second one ends the process at once.</summary>
    private static PosixSignalRegistration StopOn(PosixSignal signal, CancellationTokenSource stop) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = !stop.IsCancellationRequested;
            _ = stop.CancelAsync();
        });

    private static void ReportUsage(ParseResult line, IEnumerable<string> errors)
    {
        foreach (string error in errors)
        {
            Output.Error(error);
        }

        string path = "";
        for (CommandResult command = line.CommandResult; command.Parent is CommandResult parent; command = parent)
        {
            path = $"{command.Command.Name} {path}";
        }
        Output.Note($"Run 'fabsched {path}--help' for usage and examples.");
    }

    private static int Report(Exception exception, bool stopRequested)
    {
        switch (exception)
        {
            case AggregateException { InnerException: { } first }:
                return Report(first, stopRequested);
            case OperationCanceledException when stopRequested:
                Output.Note("Stopped.");
                return Failure;
            case InputException:
                Output.Error(exception.Message);
                return BadInput;
            case IOException or UnauthorizedAccessException or HttpRequestException or TimeoutException or PlatformNotSupportedException:
                Output.Error(exception.Message);
                return Failure;
            case TypeInitializationException { InnerException: DllNotFoundException }:
                Output.Error("This copy of fabsched was packed for another platform. Pack it on this one, or with -p:NativePlatform.");
                return Failure;
            default:
                // A bug in FabSched. Print the stack trace, for whoever reports it.
                Output.Error(exception.ToString());
                return Failure;
        }
    }
}
