using System.Text.Json;
using System.Text.Json.Serialization;

namespace FabSched.Simulation.Forecasts;

/// <summary>
/// Writes a forecast as <see cref="Stages.ResultJson"/> would, without the time that reflection takes to start. Never read with it, since
/// generated code drops the defaults of the settings.
/// </summary>
[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, WriteIndented = true, NewLine = "\n")]
[JsonSerializable(typeof(Forecast))]
internal sealed partial class ForecastJson : JsonSerializerContext;
