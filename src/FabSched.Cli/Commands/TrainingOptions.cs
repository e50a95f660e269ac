using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using FabSched.Learning.Formats;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Documents;

namespace FabSched.Cli.Commands;

/// <summary>The flags of <c>train</c> that are settings. A flag overrides <c>--config</c>, which overrides the preset.</summary>
internal sealed class TrainingOptions
{
    private const int LargestConfigBytes = 1 << 16;

    private readonly Option<string> config = new("--config")
    {
        HelpName = "FILE",
        Description = "A JSON object of settings, named as the flags are but in camelCase. It can also set those that have no flag.",
    };

    private readonly Option<string[]> also = new("--also")
    {
        HelpName = "CASE",
        Description = "Train on this too: a FAB and any of starts=, maintenance-window=, days= and weight=, joined by commas. Repeatable.",
    };

    private readonly Option<string> only = new("--only")
    {
        HelpName = "A,B,…",
        Description = "Make a formula from these features only; see 'fabsched features'.",
    };

    private static readonly Flag[] Flags =
    [
        Flag.Of<string>("preset", "default|paper", "paper sets the paper's model, objective, features and evolution."),
        .. Flag.Model,
        .. Flag.Cost,
        Flag.Of<string>("from", "DISPATCHER", "The rule, .rule file or policy to start from. [default: the best rule]"),
        Flag.Of<double>("starts", "FACTOR", "Scale the rate of lot starts throughout: 1.03 is 3% more."),
        Flag.Of<string>("architecture", "attention|linear", "The network, or a weighted sum that is printed as a formula."),
        Flag.Of<string>("features", "wide|full|rich|paper", "What the policy sees of a lot."),
        Flag.Of<string>("decisions", "A,B,…", "What it learns: order, and any of wait, gate, place, maintain and setups."),
        Flag.Of<int>("terms", "N", "Make a formula of at most this many terms; 0 is any number."),
        Flag.Of<int>("invented", "N", "Also train on this many invented fabs. It makes a formula, unless you give --architecture."),
        Flag.Of<string>("groupsBy", "area|properties", "How a network knows a tool group. By properties, it fits any fab."),
        Flag.Of<string>("encoder", "managed|torch", "What trains the area encoding. torch needs FabSched.Torch."),
        Flag.Of<double>("warmup", "DAYS", "Days to simulate before each snapshot."),
        Flag.Of<long>("warmupSeed", "N", "The seed of the first warm-up."),
        Flag.Of<double>("settle", "DAYS", "Days to run after each warm-up, before counting starts. Uses --from, or else odd."),
        Flag.Of<int>("snapshots", "N", "How many different warm-ups to start from."),
        Flag.Of<double>("days", "DAYS", "The length of a training rollout."),
        Flag.Of<int>("population", "N", "Policies to try in each generation; an even number."),
        Flag.Of<int>("generations", "N", "The most generations. Training may stop earlier."),
        Flag.Of<long>("seed", "N", "Decides the start values, the noise and the rollouts' seeds."),
        Flag.Of<int>("testSeeds", "N", "Seeds for the final comparison with the rules."),
    ];

    private readonly SettingOptions<TrainingSettings> settings = new(Flags, TrainingSettings.Default);

    public IEnumerable<Option> All => [config, .. settings.All, only, also];

    /// <summary>The settings that the user gave, for <see cref="TrainingSettings.Resolve"/>.</summary>
    public JsonObject Read(ParseResult line)
    {
        JsonObject overrides = settings.AddTo(line.GetValue(config) is { } path ? ReadConfig(path) : [], line);
        if (line.GetValue(only) is { } features)
        {
            overrides["only"] = new JsonArray([.. SharedOptions.List(features).Select(name => JsonValue.Create(name))]);
        }

        if (line.GetValue(also) is [_, ..] cases)
        {
            overrides["also"] = new JsonArray([.. cases.Select(ReadCase)]);
        }
        return overrides;
    }

    /// <summary>What is not a number is passed on as text, for the settings to refuse by name.</summary>
    private static JsonObject ReadCase(string text)
    {
        JsonObject fields = [];
        foreach (string[] parts in SharedOptions.List(text).Select(part => part.Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            string field = parts.Length == 1 ? "fab" : parts[0].Replace("-window", "Window", StringComparison.Ordinal), value = parts[^1];
            bool isNumber = double.TryParse(value, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number);
            if (!fields.TryAdd(field, isNumber && field != "fab" ? number : value))
            {
                throw new InputException($"--also '{StrictJson.Excerpt(text)}' gives the {field} twice. Repeat --also instead.", "also");
            }
        }
        return fields;
    }

    private static JsonObject ReadConfig(string path)
    {
        byte[] json = BoundedFile.Read(path, LargestConfigBytes);
        try
        {
            // Read as settings first, so that a misspelt or mistyped field is blamed on this file.
            _ = StrictJson.Parse<TrainingSettings>(json);
            return StrictJson.Parse<JsonObject>(json);
        }
        catch (InputException fault)
        {
            throw new InputException($"{path}: {fault.Message}", fault.Field);
        }
    }
}
