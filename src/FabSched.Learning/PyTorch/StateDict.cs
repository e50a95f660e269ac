using FabSched.Learning.Formats;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.PyTorch;

/// <summary>A policy as a PyTorch state dict, with the tensor names of the code published with the paper. It needs no libtorch.</summary>
internal static class StateDict
{
    private const string LinearWeights = "linear.weight";

    public static byte[] Write(Policy policy)
    {
        float[] values = [.. policy.Mean, .. policy.Sd, .. policy.Encoding, .. policy.Weights];
        List<NamedTensor> tensors = [];
        int start = 0;
        foreach ((string name, int[] shape) in Shapes(policy.Architecture, policy.Features.Count, policy.Areas.Count))
        {
            int end = start + shape.Aggregate((product, length) => product * length);
            tensors.Add(new(name, shape, values[start..end]));
            start = end;
        }

        return TensorArchive.Write(tensors);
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
        areas = architecture == Architecture.Linear ? [] : areas;
        List<float> values = [];
        foreach ((string name, int[] shape) in Shapes(architecture, features.Count, areas.Count))
        {
            if (!tensors.Remove(name, out NamedTensor? tensor))
            {
                throw new InvalidDataException($"it has no tensor {name}");
            }

            if (!tensor.Shape.SequenceEqual(shape))
            {
                throw new InvalidDataException(
                    $"{name} has the shape [{string.Join(", ", tensor.Shape)}], " +
                    $"but {features.Count} features and {areas.Count} areas need [{string.Join(", ", shape)}]");
            }

            bool finite = tensor.Values.All(float.IsFinite);
            values.AddRange(finite ? tensor.Values : throw new InvalidDataException($"{name} holds NaN or infinity"));
        }

        if (tensors.Count > 0)
        {
            throw new InvalidDataException($"the network has no place for its tensor {StrictJson.Excerpt(tensors.Keys.First())}");
        }

        float[] all = [.. values];
        int sd = features.Count, encoding = 2 * sd, weights = encoding + areas.Count * features.Count;
        return new(architecture, features, areas, all[..sd], all[sd..encoding], all[encoding..weights], all[weights..]);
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
