using FabSched.Learning.Features;

namespace FabSched.Learning.Kernel;

/// <summary>Scores lots under one policy, on the processor's vector units. It holds working memory, so use one on each thread.</summary>
internal abstract class PolicyKernel
{
    /// <summary>Room for this many lots is made at the start, so that a rollout seldom needs more.</summary>
    protected const int InitialLots = 8_192;

    /// <summary>Computes the part of a score that is fixed while a lot waits, and stores it under the lot's slot.</summary>
    /// <param name="features">The lot's features.</param>
    /// <param name="area">Its row of the encoding.</param>
    public abstract void Remember(in FeatureRow features, int area);

    /// <summary>Scores some of the legal lots. Attention covers all of them, so call <see cref="Remember"/> for each first.</summary>
    /// <param name="features">The features of each legal lot. Only those that change are read.</param>
    /// <param name="wanted">The lots to score.</param>
    /// <param name="scores">Receives a score for each of them.</param>
    public abstract void Score(ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores);

    /// <summary>
    /// Like <see cref="Score"/>, but a score that is certainly not the lowest may be infinite. That saves time if the lots are much
    /// the same, and in much the same order, as at the last call with this <paramref name="queue"/>.
    /// </summary>
    public virtual void ScoreLowest(int queue, ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores) =>
        Score(features, wanted, scores);

    /// <summary>Remembers some lots and scores them.</summary>
    public float[] ScoreOnce(ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> areas, ReadOnlySpan<int> wanted)
    {
        for (int lot = 0; lot < features.Length; lot++)
        {
            Remember(features[lot], areas[lot]);
        }

        float[] scores = new float[wanted.Length];
        Score(features, wanted, scores);
        return scores;
    }
}
