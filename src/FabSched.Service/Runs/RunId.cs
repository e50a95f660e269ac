using FabSched.Simulation.Documents;

namespace FabSched.Service.Runs;

/// <summary>Orchestrations' histories hold these as numbers, so a new one goes at the end.</summary>
internal enum RunKind
{
    Training,
    Evaluation,
    Forecast,
    Capacity,
    Fit,
    Backtest,
    Shift,
}

/// <summary>A study that the service runs.</summary>
internal sealed record RunId(RunKind Kind, string Name)
{
    public const string NightlyPrefix = "nightly-";

    /// <summary>The folder that holds all runs of a kind, and their route in the API.</summary>
    public static string FolderOf(RunKind kind) => kind == RunKind.Capacity ? "capacities" : $"{kind.ToString().ToLowerInvariant()}s";

    public static void RequireNotNightly(string? id)
    {
        if (id?.StartsWith(NightlyPrefix, StringComparison.Ordinal) == true)
        {
            throw StrictJson.Fault("id", $"must not start with '{NightlyPrefix}', which is kept for the nightly run");
        }
    }

    public string Folder() => $"{FolderOf(Kind)}/{Name}";

    public bool IsNightly() => Kind is RunKind.Evaluation or RunKind.Backtest && Name.StartsWith(NightlyPrefix, StringComparison.Ordinal);

    public override string ToString() => $"{Kind.ToString().ToLowerInvariant()} '{Name}'";
}

/// <summary>One stretch of a run: from the state numbered <paramref name="Number"/>, which set it going, until the next state.</summary>
internal sealed record Attempt(RunId Run, int Number)
{
    /// <summary>The id of the orchestration that drives it. No id is ever used twice.</summary>
    public string InstanceId() => $"{Run.Kind}.{Run.Name}.{Number}";
}
