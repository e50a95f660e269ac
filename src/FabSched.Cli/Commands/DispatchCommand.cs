using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Learning.Formats;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched dispatch FAB --policy POLICY REQUEST.json</c>.</summary>
internal static class DispatchCommand
{
    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        Argument<string> request = new("REQUEST.json") { Description = "The lots and tools now. 'fabsched request' writes an example." };
        Option<string> policy = new("--policy") { HelpName = "POLICY", Description = PolicyCommand.PolicyDescription, Required = true };
        Option<bool> json = new("--json") { Description = "Print the answer as JSON on a terminal too. A pipe always gets JSON." };
        const string Description = "Say which lots to start now, on which tools, and why.";
        const string Example = "fabsched dispatch demo --policy policy.json request.json";
        ExampleCommand dispatch = new("dispatch", Description, Example) { fab, request, policy, json };
        dispatch.SetAction(line =>
        {
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            using DispatchService service = new(opened, DispatcherLocator.OpenPolicy(line.GetRequiredValue(policy)));
            DispatchAnswer answer = Answer(service, line.GetRequiredValue(request));
            if (line.GetValue(json) || Console.IsOutputRedirected)
            {
                Output.Json(answer.ToJson());
            }
            else
            {
                Print(answer);
            }
        });
        return dispatch;
    }

    private static DispatchAnswer Answer(DispatchService service, string path)
    {
        byte[] json = BoundedFile.Read(path, DispatchRequest.MostBytes);
        try
        {
            return service.Dispatch(DispatchRequest.Parse(json));
        }
        catch (InputException fault)
        {
            throw new InputException($"{path}: {fault.Message}", fault.Field);
        }
    }

    private static void Print(DispatchAnswer answer)
    {
        TextTable order = new("Lots in order", "Lot", "Starts on", "Placed by", "Moved most by", "Score") { LabelColumns = 4 };
        foreach (RankedLot lot in answer.Order)
        {
            string tool = lot.Batch is { } batch ? $"{lot.Tool}, batch of {batch.Count}" : lot.Tool ?? "";
            string reasons = string.Join(", ", lot.Reasons.Select(reason => $"{reason.Feature} {reason.Effect:+0.000;-0.000}"));
            order.Add(lot.Lot, tool, NameOf(lot.Tier), reasons, $"{lot.Score:0.0000}");
        }

        Output.Table(order);
        foreach (IGrouping<Hold, HeldLot> held in answer.Held.GroupBy(lot => lot.Reason))
        {
            Output.Line($"Held, {NameOf(held.Key)}: {held.Count():N0}");
        }
    }

    private static string NameOf(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
