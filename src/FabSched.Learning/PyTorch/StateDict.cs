using FabSched.Learning.Formats;
using FabSched.Learning.Policies;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Judging;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.PyTorch;

/// <summary>A policy as a PyTorch state dict, with the tensor names of the code published with the paper. It needs no libtorch.</summary>
internal static class StateDict
{
    private const string LinearWeights = "linear.weight";

    // Each of these is there only if the policy has it.
    private const string AreaScales = "embedding.scale", WeighsSetups = "weighs_setups", ByProperties = "by_properties";

    public static byte[] Write(Policy policy)
    {
        float[] values = [.. policy.Mean, .. policy.Sd, .. policy.Encoding, .. policy.Weights];
        List<NamedTensor> tensors = [];
        int start = 0;
        foreach ((string name, int[] shape) in Shapes(policy.Architecture, policy.Features.Count, policy.EncodingNames.Count))
        {
            int end = start + shape.Aggregate((product, length) => product * length);
            tensors.Add(new(name, shape, values[start..end]));
            start = end;
        }

        Add(AreaScales, policy.AreaScales, policy.EncodingNames.Count);
        Decision.All.ToList().ForEach(decision => Add($"{decision.Name}.weight", policy.Decisions.Judges[decision]));
        Add(WeighsSetups, policy.Decisions.WeighsSetups ? [1] : null);
        Add(ByProperties, policy.IsByProperties ? [1] : null);
        return TensorArchive.Write(tensors);

        void Add(string name, float[]? numbers, int rows = 1) =>
            tensors.AddRange(numbers is [_, ..] ? [new(name, [rows, numbers.Length / rows], numbers)] : Array.Empty<NamedTensor>());
    }

    /// <summary>A state dict holds only numbers, so the caller says which features and areas they are for.</summary>
    /// <exception cref="InputException">The file is not a state dict of a policy with these features and areas.</exception>
    public static Policy Load(string path, IReadOnlyList<string> features, IReadOnlyList<string> areas) =>
        Parse(BoundedFile.Read(path, TensorArchive.MostFileBytes), path, features, areas);

    /// <inheritdoc cref="Load"/>
    public static Policy Parse(byte[] file, string sourceName, IReadOnlyList<string> features, IReadOnlyList<string> areas)
    {
        try
        {
            return ToPolicy(TensorArchive.Read(file).ToDictionary(tensor => tensor.Name), features, areas);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or InputException)
        {
            throw new InputException($"{sourceName} cannot be imported: {fault.Message.TrimEnd('.')}.");
        }
    }

    private static Policy ToPolicy(Dictionary<string, NamedTensor> tensors, IReadOnlyList<string> features, IReadOnlyList<string> areas)
    {
        Architecture architecture = tensors.ContainsKey(LinearWeights) ? Architecture.Linear : Architecture.Attention;
        bool isByProperties = Take(ByProperties, 1, 1) is [not 0];
        areas = isByProperties ? GroupKinds.Properties : architecture == Architecture.Linear ? [] : areas;
        float[] all = [.. Shapes(architecture, features.Count, areas.Count).SelectMany(tensor =>
            Take(tensor.Name, tensor.Shape) ?? throw new InvalidDataException($"it has no tensor {tensor.Name}"))];
        float[]? scales = Take(AreaScales, areas.Count, features.Count);
        PolicyDecisions decisions = new(
            Take(WeighsSetups, 1, 1) is [not 0], new(decision => Take($"{decision.Name}.weight", 1, decision.Features.Count)));
        if (tensors.Count > 0)
        {
            throw new InvalidDataException($"the network has no place for its tensor {StrictJson.Excerpt(tensors.Keys.First())}");
        }

        int sd = features.Count, encoding = 2 * sd, weights = encoding + areas.Count * features.Count;
        return new(
            architecture, features, areas, all[..sd], all[sd..encoding], all[encoding..weights], all[weights..], null, decisions, scales,
            isByProperties);

        float[]? Take(string name, params int[] shape) =>
            !tensors.Remove(name, out NamedTensor? tensor) ? null
            : !tensor.Shape.SequenceEqual(shape) ? throw new InvalidDataException(
                $"{name} has the shape [{string.Join(", ", tensor.Shape)}], " +
                $"but {features.Count} features and {areas.Count} areas need [{string.Join(", ", shape)}]")
            : tensor.Values.All(float.IsFinite) ? tensor.Values
            : throw new InvalidDataException($"{name} holds NaN or infinity");
    }

    /// <summary>In the order of a policy's mean, standard deviation, encoding and weights.</summary>
    private static (string Name, int[] Shape)[] Shapes(Architecture architecture, int features, int areas)
    {
        (string, int[])[] normaliser = [("normalizer.mean", [features]), ("normalizer.std", [features])];
        return architecture == Architecture.Linear ? [.. normaliser, (LinearWeights, [1, features])] :
        [
            .. normaliser,
            ("embedding.embedding", [areas, features]),
            ("inner_net.alpha", [1]),
            ("inner_net.beta", [1]),
            ("inner_net.first_attention_head.in_proj_weight", [3 * AttentionSize, features]),
            ("inner_net.first_attention_head.out_proj.weight", [features, AttentionSize]),
            ("inner_net.linear.0.weight", [HiddenSize, features]),
            ("inner_net.linear.0.bias", [HiddenSize]),
            ("inner_net.linear.2.weight", [HiddenSize, HiddenSize]),
            ("inner_net.linear.2.bias", [HiddenSize]),
            ("inner_net.linear.4.weight", [1, HiddenSize]),
        ];
    }
}
