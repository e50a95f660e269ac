using Microsoft.Extensions.Logging;

namespace FabSched.Service.Hosting;

/// <summary>Logs on stderr, one line each, as text or as JSON with the fields apart.</summary>
internal static class ConsoleLogs
{
    private const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

    public static ILoggerFactory Create(bool json, bool verbose) => LoggerFactory.Create(logs =>
    {
        // Never lower for ASP.NET: below warnings it logs query strings, which may hold the key.
        logs.SetMinimumLevel(LogLevel.Warning).AddFilter("FabSched", verbose ? LogLevel.Debug : LogLevel.Information);
        // The engine retries by itself, and reports each try with a stack trace. A failure to start is reported by the command.
        logs.AddFilter("DurableTask", verbose ? LogLevel.Warning : LogLevel.Critical)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        logs.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (json)
        {
            logs.AddJsonConsole(format => (format.TimestampFormat, format.UseUtcTimestamp) = (Timestamp, true));
        }
        else
        {
            logs.AddSimpleConsole(
                format => (format.TimestampFormat, format.UseUtcTimestamp, format.SingleLine) = (Timestamp + " ", true, true));
        }
    });
}
