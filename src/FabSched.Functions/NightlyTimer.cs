using System.Text.Json.Nodes;
using FabSched.Service.Settings;
using Microsoft.Azure.Functions.Worker.Core.FunctionMetadata;

namespace FabSched.Functions;

/// <summary>
/// Gives the nightly timer the schedule that <c>serve</c> would use, or withdraws the timer if that is off. Left to read the setting
/// itself, the Functions host would refuse both <c>off</c> and its absence.
/// </summary>
internal sealed class NightlyTimer(ServiceSettings settings) : IFunctionMetadataTransformer
{
    public string Name => nameof(NightlyTimer);

    public void Transform(IList<IFunctionMetadata> original)
    {
        IFunctionMetadata timer = original.Single(function => function.Name == nameof(TimerFunctions.Nightly));
        if (settings.NightlyCron is null)
        {
            original.Remove(timer);
            return;
        }

        IList<string> bindings = timer.RawBindings!;
        for (int i = 0; i < bindings.Count; i++)
        {
            if (JsonNode.Parse(bindings[i]) is JsonObject trigger && trigger.ContainsKey("schedule"))
            {
                trigger["schedule"] = settings.NightlyCron;
                bindings[i] = trigger.ToJsonString();
            }
        }
    }
}
