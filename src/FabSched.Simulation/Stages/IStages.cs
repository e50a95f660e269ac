namespace FabSched.Simulation.Stages;

/// <summary>
/// Runs the stages of a study. A study is a plain method that asks for one stage after another, and returns its result.
/// The service stores each task's result and calls that method again for every stage. So the method must ask for the same stages each
/// time, and should leave all slow work to them.
/// </summary>
internal interface IStages
{
    CancellationToken Cancellation { get; }

    Snapshot[] WarmUp(WarmUps warmUps);

    /// <summary>The results of the stage's tasks, in the order of their numbers.</summary>
    T[] Run<T>(StudyStage<T> stage) where T : class;
}

/// <summary>Numbered snapshots of one fab, which are stored under <paramref name="Name"/>.</summary>
internal sealed record WarmUps(string Name, Fab Fab, int Count, Func<int, CancellationToken, Snapshot> Run);

/// <summary>Numbered tasks that may run at once, in any order, on any machine, and more than once.</summary>
/// <param name="Name">The folder that holds the results, each as a JSON object. A released name never changes.</param>
/// <param name="Model">The name of the simulation model. Results from before a correction to it are not used.</param>
/// <param name="Tasks">They are numbered from 0.</param>
/// <param name="Run">Does one task.</param>
internal sealed record StudyStage<T>(string Name, string Model, int Tasks, Func<int, CancellationToken, T> Run)
{
    /// <summary>What progress calls the stage and its tasks. Stages in a row with one label count as one.</summary>
    public (string Title, string Unit) Label { get; init; } = ("Simulating", "rollouts");

    /// <summary>The simulated days in one task, or 0 where the tasks are not alike.</summary>
    public double DaysPerTask { get; init; }

    /// <summary>How many more such tasks the later stages have, for the time left.</summary>
    public int TasksAfter { get; init; }

    /// <summary>Whether a task may take less time than storing its result. Several are then stored together, and may be arrays.</summary>
    public bool IsBrief { get; init; }
}
