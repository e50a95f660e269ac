using System.Text.Json;
using FabSched.Learning.Network;
using FabSched.Simulation.Judging;
using static FabSched.Learning.Network.NetworkLayout;
using DataType = Onnx.TensorProto.Types.DataType;

namespace FabSched.Learning.Onnx;

/// <summary>A policy as an ONNX model, normaliser and encoding included. Both architectures have the same inputs and outputs.</summary>
internal sealed class OnnxExport
{
    /// <summary>float [lots × features], in raw units.</summary>
    public const string FeaturesInput = "features";

    /// <summary>int64 [lots], indices into the policy's areas.</summary>
    public const string AreasInput = "areas";

    /// <summary>float [lots].</summary>
    public const string ScoresOutput = "scores";

    /// <summary>float [lots × features]: the score less what it would be with that feature at its mean and attention held.</summary>
    public const string EffectsOutput = "effects";

    private readonly GraphBuilder graph = new();
    private readonly Policy policy;
    private readonly int width;
    private readonly NetworkLayout at;

    private OnnxExport(Policy policy) => (this.policy, width, at) = (policy, policy.Features.Count, new(policy.Features.Count));

    public static byte[] Write(Policy policy) => new OnnxExport(policy.ByArea()).Build();

    private byte[] Build()
    {
        string features = graph.Input(FeaturesInput, DataType.Float, width);
        string areas = graph.Input(AreasInput, DataType.Int64);
        string centred = graph.Apply("Sub", features, graph.Constant("mean", policy.Mean, width));
        string normalised = graph.Apply("Div", centred, graph.Constant("sd", [.. policy.Sd.Select(sd => sd + Policy.SdFloor)], width));

        (string scores, string effects) = policy.Architecture == Architecture.Linear ? Linear(normalised) : Network(normalised, areas);
        graph.Output(ScoresOutput, graph.Reshape(scores, -1), GraphBuilder.Lots);
        graph.Output(EffectsOutput, effects, GraphBuilder.Lots, width);
        return graph.ToModel(
        [
            ("features", JsonSerializer.Serialize(policy.Features)),
            ("areas", JsonSerializer.Serialize(policy.Areas)),
            .. policy.Decisions.Judges.Entries.Select(judge => Judge(judge.Decision.Name, judge.Value, judge.Decision.Features)),
            .. policy.Decisions.WeighsSetups ? [("weighsSetups", "true")] : Array.Empty<(string, string)>(),
        ]);
    }

    /// <summary>
    /// Adds an output with the score of a decision, and returns its metadata. Its input may be left out, so that a program
    /// which only wants scores runs every model alike.
    /// </summary>
    private (string, string) Judge(string name, float[] weights, IReadOnlyList<FeatureInfo> features)
    {
        string questions = graph.OptionalInput($"{name}Features", $"{name}Questions", weights.Length);
        string sums = graph.Apply("MatMul", questions, graph.Constant($"{name}Weights", weights, weights.Length, 1));
        graph.Output(name, graph.Reshape(sums, -1), $"{name}Questions");
        return (questions, JsonSerializer.Serialize(features.Select(feature => feature.Name)));
    }

    private (string Scores, string Effects) Linear(string normalised)
    {
        string weights = graph.Constant("weights", policy.Weights, width);
        return (graph.Apply("MatMul", normalised, graph.Reshape(weights, width, 1)), graph.Apply("Mul", normalised, weights));
    }

    private (string Scores, string Effects) Network(string normalised, string areas)
    {
        string alpha = Weights("alpha", at.Alpha, 1), beta = Weights("beta", at.Beta, 1), w1 = Layer("w1", at.W1, HiddenSize, width);
        string encoding = graph.Apply("Gather", graph.Constant("encoding", policy.Encoding, policy.Areas.Count, width), areas);
        if (policy.AreaScales is not [])
        {
            string scales = graph.Constant("areaScales", policy.AreaScales, policy.Areas.Count, width);
            normalised = graph.Apply("Mul", normalised, graph.Apply("Gather", scales, areas));
        }

        string x = graph.Apply("Mul", graph.Apply("Add", normalised, encoding), alpha);
        string y = graph.Apply("Add", x, graph.Apply("Mul", Attention(x), beta));
        string firstSums = graph.Apply("Add", graph.Apply("MatMul", y, w1), Weights("b1", at.B1, HiddenSize));

        string w2 = Layer("w2", at.W2, HiddenSize, HiddenSize), b2 = Weights("b2", at.B2, HiddenSize);
        string w3 = Layer("w3", at.W3, 1, HiddenSize);
        string scores = LaterLayers(firstSums);

        // A feature adds α · value · its column of W1 to the first layer. Subtract that, for every lot and feature at once.
        string shares = graph.Apply("Mul", graph.Reshape(graph.Apply("Mul", normalised, alpha), -1, width, 1), w1);
        string sumsWithout = graph.Apply("Sub", graph.Reshape(firstSums, -1, 1, HiddenSize), shares);
        string scoresWithout = graph.Reshape(LaterLayers(graph.Reshape(sumsWithout, -1, HiddenSize)), -1, width);
        return (scores, graph.Apply("Sub", scores, scoresWithout));

        string LaterLayers(string sums)
        {
            string secondSums = graph.Apply("Add", graph.Apply("MatMul", graph.Apply("Tanh", sums), w2), b2);
            return graph.Apply("MatMul", graph.Apply("Tanh", secondSums), w3);
        }
    }

    private string Attention(string x)
    {
        string queries = graph.Transpose(Project("query", 0), 1, 0, 2);
        string keys = graph.Transpose(Project("key", 1), 1, 2, 0);
        string values = graph.Transpose(Project("value", 2), 1, 0, 2);
        string logits = graph.Apply("MatMul", graph.Apply("Mul", queries, graph.Constant("scale", [AttentionScale], 1)), keys);
        string heads = graph.Transpose(graph.Apply("MatMul", graph.Apply("Softmax", logits), values), 1, 0, 2);
        return graph.Apply("MatMul", graph.Reshape(heads, -1, AttentionSize), Layer("out", at.OutProjection, width, AttentionSize));

        // To [lots × heads × channels].
        string Project(string name, int part)
        {
            string weights = Layer(name, at.InProjection + part * AttentionSize * width, AttentionSize, width);
            return graph.Reshape(graph.Apply("MatMul", x, weights), -1, Heads, HeadSize);
        }
    }

    private string Weights(string name, int start, int count) => graph.Constant(name, policy.Weights[start..(start + count)], count);

    /// <summary>A weight matrix, transposed so that it multiplies rows of lots from the right.</summary>
    private string Layer(string name, int start, int outputs, int inputs) =>
        graph.Transpose(graph.Constant(name, policy.Weights[start..(start + outputs * inputs)], outputs, inputs), 1, 0);
}
