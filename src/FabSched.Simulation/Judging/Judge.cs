using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>What a question is about.</summary>
/// <param name="Tables">The fab.</param>
/// <param name="Group">The tool's group.</param>
/// <param name="LotType">That of the lot that could start; negative where maintenance is asked about.</param>
internal readonly record struct Subject(FabTables Tables, int Group, int LotType);

/// <summary>Makes one <see cref="Decision"/> for a dispatcher. Immutable.</summary>
internal abstract class Judge
{
    /// <summary>See <see cref="Decision.Ranks"/>.</summary>
    /// <param name="features">By <see cref="Decision.Features"/>.</param>
    /// <param name="subject">For a judge that tells areas or products apart.</param>
    public abstract float Score(ReadOnlySpan<float> features, in Subject subject);
}

/// <summary>A weighted sum, with a weight for every feature.</summary>
internal sealed class LinearJudge(float[] weights) : Judge
{
    public IReadOnlyList<float> Weights => weights;

    public override float Score(ReadOnlySpan<float> features, in Subject subject)
    {
        float sum = 0;
        for (int index = 0; index < weights.Length; index++)
        {
            sum += weights[index] * features[index];
        }

        return sum;
    }
}
