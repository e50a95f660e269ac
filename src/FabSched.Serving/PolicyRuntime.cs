using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Serving.Onnx;

namespace FabSched.Serving;

/// <summary>Scores lots for a policy. ONNX Runtime is slow to load, so only a network uses it. Threads may share this.</summary>
internal sealed class PolicyRuntime : IDisposable
{
    private readonly Policy policy;
    private readonly FeatureSet features;
    private readonly FoldedFormula? formula;
    private readonly OnnxScorer? network;

    public PolicyRuntime(Policy policy)
    {
        (this.policy, features) = (policy, FeatureSet.Of(policy));
        formula = policy.Architecture == Architecture.Linear ? new(policy, features) : null;
        network = formula is null ? new(policy) : null;
    }

    /// <inheritdoc cref="OnnxScorer.Score"/>
    public (float[] Scores, float[] Effects) Score(float[] values, int[] areas)
    {
        if (formula is null)
        {
            return network!.Score(values, areas);
        }

        float[] effects = new float[values.Length];
        for (int cell = 0; cell < values.Length; cell++)
        {
            int feature = cell % features.Rows.Length;
            effects[cell] = policy.Normalise(feature, values[cell]) * policy.Weights[feature];
        }

        return (Array.ConvertAll(FeatureRow.FromTable(values, features), lot => formula.Score(lot)), effects);
    }

    public void Dispose() => network?.Dispose();
}
