using System.Text;
using FabSched.Simulation.Forecasts;

namespace FabSched.Studies.Reports;

/// <summary>The files that a forecast leaves.</summary>
internal static class ForecastReport
{
    public const string JsonFile = "forecast.json";

    /// <summary>The JSON comes last, since its presence says that the rest is there.</summary>
    public static IEnumerable<(string Name, byte[] Content)> Files(Forecast forecast) =>
    [
        .. ForecastCsv.Files(forecast),
        (Report.HtmlFile, Encoding.UTF8.GetBytes(ForecastPage.Write(forecast))),
        (JsonFile, forecast.ToJson()),
    ];
}
