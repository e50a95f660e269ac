namespace FabSched.Learning.Evolution;

/// <summary>Shapes a generation's costs, so that one unlucky rollout cannot set the gradient.</summary>
internal static class Ranking
{
    /// <summary>Ranks from −0.5 for the lowest cost to 0.5 for the highest. Equal costs get the same rank.</summary>
    public static double[] Centred(IReadOnlyList<double> costs) =>
        [.. costs.Select(own => costs.Sum(other => Math.Sign(own - other)) / (2.0 * (costs.Count - 1)))];
}
