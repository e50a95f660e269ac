namespace FabSched.Studies.Stages;

/// <summary>
/// A training or a <see cref="StoredStudy"/>, as a driver sees it. Its whole state is in the store, and every step writes the same bytes
/// however often it runs, so a driver (threads, or an orchestration) may die at any point and another carry on.
/// </summary>
internal interface IStagedWork
{
    /// <summary>The first stage whose outcome is not stored yet, or null when the work is finished.</summary>
    Task<Stage?> NextStageAsync();

    /// <summary>Returns a training rollout's cost. Other tasks store what they make, and return 0.</summary>
    Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation);

    /// <summary>Stores what follows from the costs that a stage's tasks returned, if they returned any.</summary>
    Task CloseStageAsync(Stage stage, double[] costs) => Task.CompletedTask;
}
