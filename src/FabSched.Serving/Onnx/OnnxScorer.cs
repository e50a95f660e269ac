using FabSched.Learning;
using FabSched.Learning.Onnx;
using Microsoft.ML.OnnxRuntime;

namespace FabSched.Serving.Onnx;

/// <summary>Scores lots with ONNX Runtime, on the model that <see cref="OnnxExport"/> writes. Threads may share it.</summary>
internal sealed class OnnxScorer : IDisposable
{
    // Attention takes memory by the square of the lots, so larger calls than this take turns.
    private const int MostLotsInParallel = 1_000;

    private static readonly Lock LargeCall = new();
    private static readonly string[] Inputs = [OnnxExport.FeaturesInput, OnnxExport.AreasInput];
    private static readonly string[] Outputs = [OnnxExport.ScoresOutput, OnnxExport.EffectsOutput];

    private readonly InferenceSession session;
    private readonly int width;

    public OnnxScorer(Policy policy)
    {
        OnnxTelemetry.TurnOff();

        // The model is too small to gain from threads of its own, and an arena would keep the memory of the largest call for ever.
        using SessionOptions options = new() { IntraOpNumThreads = 1, EnableCpuMemArena = false, EnableMemoryPattern = false };
        options.LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_ERROR;
        session = new(OnnxExport.Write(policy), options);
        width = policy.Features.Count;
    }

    /// <summary>From raw features [lots × features] and area indices to the model's two outputs.</summary>
    public (float[] Scores, float[] Effects) Score(float[] features, int[] areas)
    {
        if (areas.Length <= MostLotsInParallel)
        {
            return areas.Length == 0 ? ([], []) : Run(features, areas);
        }

        lock (LargeCall)
        {
            return Run(features, areas);
        }
    }

    public void Dispose() => session.Dispose();

    private (float[] Scores, float[] Effects) Run(float[] features, int[] areas)
    {
        using RunOptions options = new();
        using OrtValue featureTensor = OrtValue.CreateTensorValueFromMemory(features, [areas.Length, width]);
        using OrtValue areaTensor = OrtValue.CreateTensorValueFromMemory(Array.ConvertAll(areas, area => (long)area), [areas.Length]);
        using IDisposableReadOnlyCollection<OrtValue> results = session.Run(options, Inputs, [featureTensor, areaTensor], Outputs);
        return (results[0].GetTensorDataAsSpan<float>().ToArray(), results[1].GetTensorDataAsSpan<float>().ToArray());
    }
}
