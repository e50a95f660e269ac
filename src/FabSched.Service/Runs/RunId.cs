namespace FabSched.Service.Runs;

internal enum RunKind
{
    Training,
    Evaluation,
}

/// <summary>A training or an evaluation of the service.</summary>
internal sealed record RunId(RunKind Kind, string Name)
{
    /// <summary>The folder that holds all runs of a kind, and their route in the API.</summary>
    public static string FolderOf(RunKind kind) => kind == RunKind.Training ? "trainings" : "evaluations";

    public string Folder() => $"{FolderOf(Kind)}/{Name}";

    public override string ToString() => $"{Kind.ToString().ToLowerInvariant()} '{Name}'";
}

/// <summary>One stretch of a run: from the state numbered <paramref name="Number"/>, which set it going, until the next state.</summary>
internal sealed record Attempt(RunId Run, int Number)
{
    /// <summary>The id of the orchestration that drives it. No id is ever used twice.</summary>
    public string InstanceId() => $"{Run.Kind}.{Run.Name}.{Number}";
}
