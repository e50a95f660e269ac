using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;

namespace FabSched.Cli.Commands;

/// <summary>Reads flags as the service reads the fields of a request, so that the two cannot differ.</summary>
internal class SettingOptions<TSettings>(IEnumerable<Flag> flags, TSettings? defaults = null) where TSettings : class, new()
{
    private readonly Dictionary<string, Option> options = flags.ToDictionary(flag => flag.Field, flag => OptionOf(flag, defaults ?? new()));

    public IEnumerable<Option> All => options.Values;

    /// <summary>Lays the flags that were given over <paramref name="fields"/>.</summary>
    public JsonObject AddTo(JsonObject fields, ParseResult line)
    {
        foreach ((string field, Option option) in options.Where(each => line.GetResult(each.Value) is { Implicit: false }))
        {
            fields[field] = JsonSerializer.SerializeToNode(line.GetResult(option)!.GetValueOrDefault<object>());
        }
        return fields;
    }

    public TSettings Read(ParseResult line) => StrictJson.Parse<TSettings>(JsonSerializer.SerializeToUtf8Bytes(AddTo([], line)));

    private static Option OptionOf(Flag flag, TSettings defaults)
    {
        Option option = flag.NewOption($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(flag.Field)}");
        JsonNode? fallback = option is Option<bool> ? null : JsonSerializer.SerializeToNode(defaults, StrictJson.Options)![flag.Field];
        option.Description = fallback is null ? flag.Description : $"{flag.Description} [default: {fallback}]";
        return option;
    }
}

/// <summary>For a command that runs one rollout of an evaluation.</summary>
internal sealed class SimulationOptions() : SettingOptions<EvaluationSettings>(Flag.Simulation);
