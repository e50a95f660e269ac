using System.Diagnostics;
using FabSched.Simulation.Stages;
using Spectre.Console;

namespace FabSched.Cli.Terminal;

/// <summary>Progress on stderr with the time left: a bar for each stage on a terminal, and a line now and then in a pipe.</summary>
internal sealed class ProgressDisplay
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly ProgressContext? bars;
    private readonly Stopwatch sinceStageStart = new();
    private readonly Stopwatch sinceLastLine = new();
    private ProgressTask? bar;
    private string? currentStage;
    private double doneAtStageStart;

    private ProgressDisplay(ProgressContext? bars) => this.bars = bars;

    /// <summary>Shows progress for as long as <paramref name="work"/> runs.</summary>
    public static Task<T> RunAsync<T>(Func<ProgressDisplay, Task<T>> work) => Output.ErrorTerminal is { } terminal
        ? terminal.Progress()
            .Columns(new TaskDescriptionColumn { Alignment = Justify.Left }, new ProgressBarColumn { Width = 20 }, new PercentageColumn())
            .AutoClear(true)
            .HideCompleted(true)
            .StartAsync(context => work(new ProgressDisplay(context)))
        : work(new ProgressDisplay(null));

    /// <summary>Runs a study on threads. <paramref name="prefix"/> goes before the title of each stage.</summary>
    public static Task<T> RunAsync<T>(string prefix, Func<IStages, T> study, int threads, CancellationToken stop) => RunAsync(display =>
    {
        LocalStages stages = null!;
        stages = new(threads, Show, stop) { WarmingUp = () => display.Report($"{prefix}Warming up", 0, 1) };
        return Task.FromResult(study(stages));

        void Show(int done, int all) => display.Report(prefix + stages.Label.Title, done, all, $"{done} of {all} {stages.Label.Unit}");
    });

    /// <summary>Says how far a stage has come; a new name starts a new stage. Any thread may call it.</summary>
    public void Report(string stage, double done, double total, string detail = "")
    {
        lock (gate)
        {
            bool isNew = stage != currentStage;
            if (isNew)
            {
                Begin(stage, done);
            }

            double share = total > 0 ? Math.Clamp(done / total, 0, 1) : 0;
            string[] parts = [stage, detail, TimeLeft(done - doneAtStageStart, total - done, sinceStageStart.Elapsed)];
            string text = string.Join(", ", parts.Where(part => part != ""));
            if (bar is not null)
            {
                bar.Description = Markup.Escape(Output.Printable(text));
                bar.IsIndeterminate = done == 0;
                // The library hides a full bar, so stay just below 100 until the next stage begins.
                bar.Value = Math.Min(100 * share, 99.9);
            }
            else if (isNew || sinceLastLine.Elapsed >= LineInterval)
            {
                Output.Note($"[{100 * share,3:F0}%] {text}");
                sinceLastLine.Restart();
            }
        }
    }

    /// <summary>The time left at the pace so far, or nothing while there is no pace to go by.</summary>
    public static string TimeLeft(double done, double left, TimeSpan elapsed)
    {
        if (done <= 0 || left <= 0)
        {
            return "";
        }

        long seconds = (long)Math.Ceiling(elapsed.TotalSeconds * left / done);
        return seconds switch
        {
            < 60 => $"{seconds} s left",
            < 3_600 => $"{seconds / 60} min {seconds % 60} s left",
            _ => $"{seconds / 3_600} h {seconds / 60 % 60} min left",
        };
    }

    private void Begin(string stage, double done)
    {
        bar?.Value = bar.MaxValue;
        bar = bars?.AddTask(Markup.Escape(Output.Printable(stage)));
        currentStage = stage;
        // A resumed run starts partway through. Leave that part out of the pace.
        doneAtStageStart = done;
        sinceStageStart.Restart();
    }
}
