using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using FabSched.Service.Registry;
using FabSched.Studies.Fabs;

namespace FabSched.Service.Api;

/// <summary>What the API says of a run that compares dispatchers on one fab.</summary>
internal abstract record ComparingView<TSettings> : RunView
{
    [SetsRequiredMembers]
    protected ComparingView(RunView run, FabVersion fab, IEnumerable<ChosenDispatcher> dispatchers, TSettings settings) : base(run) =>
        (Fab, Dispatchers, Settings) = (fab.Name, [.. dispatchers.Select(chosen => chosen.Name)], settings);

    public string Fab { get; }

    public IReadOnlyList<string> Dispatchers { get; }

    public TSettings Settings { get; }

    /// <summary>What the command prints with <c>--json</c>. Left out of lists.</summary>
    public JsonNode? Result { get; init; }
}
