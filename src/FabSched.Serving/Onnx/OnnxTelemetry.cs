using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;

namespace FabSched.Serving.Onnx;

/// <summary>ONNX Runtime reports to its maker unless it is told not to, and it must be told before its native library loads.</summary>
internal static partial class OnnxTelemetry
{
    public const string Variable = "ORT_DISABLE_TELEMETRY";

    private static readonly Lazy<OrtEnv> Silenced = new(Silence);

    public static void TurnOff() => _ = Silenced.Value;

    private static OrtEnv Silence()
    {
        // Outside Windows, .NET sets only its own copy of the environment, which native code never sees.
        Environment.SetEnvironmentVariable(Variable, "1");
        if (!OperatingSystem.IsWindows() && SetNativeVariable(Variable, "1", overwrite: 1) != 0)
        {
            throw new InvalidOperationException($"Could not set {Variable}, so ONNX Runtime was not loaded.");
        }

        OrtEnv runtime = OrtEnv.Instance();
        runtime.DisableTelemetryEvents();
        return runtime;
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);
}
