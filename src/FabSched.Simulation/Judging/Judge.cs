using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>The tool group and the lot type that a judge is asked about.</summary>
/// <param name="Tables">The fab.</param>
/// <param name="Group">The tool's group.</param>
/// <param name="LotType">The type of the lot that could start. Negative for a question about maintenance.</param>
internal readonly record struct Subject(FabTables Tables, int Group, int LotType);

/// <summary>Makes one <see cref="Decision"/> for a dispatcher. Immutable.</summary>
internal abstract class Judge
{
    /// <summary>Above 0 means yes, unless the decision is a ranking; see <see cref="Decision.Ranks"/>.</summary>
    /// <param name="features">In the order of <see cref="Decision.Features"/>.</param>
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
