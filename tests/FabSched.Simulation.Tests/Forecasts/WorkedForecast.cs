using System.Text;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;

namespace FabSched.Simulation.Tests.Forecasts;

/// <summary>Forecasts small enough to work by hand. States are at noon on the fab's second day, and times are minutes from then.</summary>
internal static class WorkedForecast
{
    public const int Noon = WorkedFab.Day + 720;

    public static WorkedFab Line(int tools = 1, string step = "") =>
        new WorkedFab().Tools("A", tools).Tools("B", 5).Route("p", $"A 60 {step}", "B 30").Lot("first", "p");

    public static string At(double minutes) => $"'{WorkedFab.Date(Noon + minutes)}Z'";

    public static string Lot(string id, int step, string more = "") => $"{{ {more} 'id': '{id}', 'product': 'p', 'step': {step} }}";

    public static double? Minutes(DateTime? time) => (time - new DateTime(2024, 1, 1))?.TotalMinutes - Noon;

    public static double? Median(LotForecast lot) => Minutes(lot.Finish.P50);

    /// <summary>A starts plan that is called plan.</summary>
    public static Dictionary<string, string>? Plans(string? text) =>
        text is null ? null : new() { ["plan"] = Convert.ToBase64String(Encoding.UTF8.GetBytes(text)) };

    public static Forecast Run(
        WorkedFab fab,
        string[] lots,
        string[]? tools = null,
        int seeds = 3,
        string[]? whatIf = null,
        string more = "",
        string? plan = null)
    {
        string json = $"{{ {more} 'time': {At(0)}, 'lots': [{string.Join(',', lots)}], 'tools': [{string.Join(',', tools ?? [])}] }}";
        LiveState state = LiveState.Parse(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));
        ForecastSettings settings = new() { Days = seeds > 3 ? 0.5 : 2, Seeds = seeds, WhatIf = whatIf, Plans = Plans(plan) };
        return Forecaster.Run(fab.Text().Load(), state, Rules.Fifo, settings, threads: 1);
    }
}
