using System.Buffers;
using System.Text.Json;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Live;

namespace FabSched.Studies.Reports;

/// <summary>A live state as the tables that <see cref="StateTables"/> reads.</summary>
internal static class StateCsv
{
    private static readonly SearchValues<char> ListMarks = SearchValues.Create(";|=[{,");

    public static IEnumerable<(string Name, byte[] Content)> Files(StateDocument state) =>
    [
        ("lots.csv", CsvSheet.ToBytes(
            [
                "id", "product", "step", "state", "priority", "wafers", "release", "due", "waitingSince", "earlierWaitingSeconds",
                "dedications", "queueTimeDeadline", "holdUntil", "tools", "tool", "startedAt", "holdSince",
            ],
            state.Lots.Select(lot => (object?[])
            [
                lot.Id, lot.Product, lot.Step.Label, Word(lot.State), lot.Priority, lot.Wafers, lot.Release, lot.Due, lot.WaitingSince,
                lot.EarlierWaitingSeconds, List(lot.Dedications, held => [held.Step.Label, held.Tool]), lot.QueueTimeDeadline,
                lot.HoldUntil, List(lot.Tools, tool => [tool]), lot.Tool, lot.StartedAt, lot.HoldSince,
            ]))),
        ("tools.csv", CsvSheet.ToBytes(
            [
                "id", "group", "state", "setup", "idleSince", "minimumRunLeft", "backAt", "setupUntil", "maintenance", "time", "fab",
                "model", "queueTimeFirst", "maintenanceWindow", "recipes",
            ],
            (state.Tools ?? []).Select(tool => (object?[])
            [
                tool.Id, tool.Group, Word(tool.State), tool.Setup, tool.IdleSince, tool.MinimumRunLeft, tool.BackAt, tool.SetupUntil,
                List(tool.Maintenance, next => [next.Calendar, Due(next)]), state.Time, state.Fab, state.Model, state.QueueTimeFirst,
                state.MaintenanceWindow, List(tool.Recipes, recipe => [recipe]),
            ]))),
        .. state.Reticles is null ? [] : ((string, byte[])[])
        [
            ("reticles.csv", CsvSheet.ToBytes(
                ["id", "tool", "backAt"], state.Reticles.Select(copy => (object?[])[copy.Id, copy.Tool, copy.BackAt]))),
        ],
    ];

    private static string? Word(Enum? value) => value?.ToString().ToLowerInvariant();

    private static string Due(LiveMaintenance next) =>
        next.Due?.ToString() ?? NumberText.Write(next.WafersLeft ?? 0, "R");

    /// <summary>As JSON where a name holds a mark that would split it.</summary>
    private static string? List<T>(IReadOnlyList<T>? items, Func<T, string[]> parts) =>
        items is null ? null
        : items.Count == 0 || items.SelectMany(parts).Any(part => part.AsSpan().ContainsAny(ListMarks))
            ? JsonSerializer.Serialize(items, StrictJson.Options)
        : string.Join($"{ListCells.Separator} ", items.Select(item => string.Join('=', parts(item))));
}
