using System.Text;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;

namespace FabSched.Studies.Reports;

/// <summary>The files that a forecast leaves.</summary>
internal sealed record ForecastReport(Forecast Forecast) : IReport
{
    public const string JsonFile = "forecast.json";

    /// <summary>See <see cref="Glossary.OfTested"/>.</summary>
    public IEnumerable<Term> Tested { get; init; } = [];

    public IEnumerable<string> Warnings => Forecast.Skipped.Select(Skipped).Concat(Forecast.Warnings);

    public static string Skipped(SkippedEntry entry) => $"Skipped the {entry.Kind} '{entry.Id}': {entry.Cause}";

    public byte[] ToJson() => Forecast.ToJson();

    public IEnumerable<(string Name, byte[] Content)> Files() =>
    [
        .. ForecastCsv.Files(Forecast),
        (Report.HtmlFile, Encoding.UTF8.GetBytes(ForecastPage.Write(Forecast, Tested))),
        (JsonFile, ToJson()),
    ];
}
