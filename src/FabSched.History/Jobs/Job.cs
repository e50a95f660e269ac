using FabSched.History.Drafts;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Jobs;

/// <summary>A lot or a batch on a tool, as the history shows it.</summary>
internal sealed class Job(ToolDraft tool, StepDraft step, Job? previous)
{
    /// <summary>Recorded times may be off by this many seconds.</summary>
    public const double Tolerance = 90;

    public ToolDraft Tool => tool;

    /// <summary>Of its first lot.</summary>
    public StepDraft Step => step;

    /// <summary>The job before it on this tool.</summary>
    public Job? Previous => previous;

    /// <summary>Where its stays begin in the tool's list.</summary>
    public int FirstStay { get; init; }

    public int Lots { get; set; }

    public int Wafers { get; set; }

    public double Start { get; init; }

    public double End { get; init; }

    public double Seconds => End - Start;

    /// <summary>When the last of its lots left its step or hold before. NaN if that is not known.</summary>
    public double SetOut { get; set; } = double.NegativeInfinity;

    /// <summary>From when it lacked only a tool: its lots had surely arrived, and its reticle was free. NaN if unknown.</summary>
    public double Ready { get; set; }

    /// <summary>When its tool could take the next job. In a cascade, that is before the end.</summary>
    public double Frees { get; set; }

    /// <summary>How long before the track-in its cascading interval began, where the interval runs during a setup.</summary>
    public double HeadStart { get; set; }

    /// <summary>False where <see cref="Frees"/> may be wrong, as where it depends on a setup that is not known.</summary>
    public bool FreesIsSure { get; set; } = true;

    /// <summary>Whether, in a cascade, it had to wait for the lot ahead of it.</summary>
    public bool IsBlocked { get; set; }

    /// <summary>The setup that its tool had before it, once that is known.</summary>
    public SetupDraft? SetupBefore { get; set; }

    /// <summary>The lots that its tool had run since it last changed its setup, once setups are known.</summary>
    public int LotsOnSetup { get; set; }

    public IEnumerable<int> Stays => tool.Stays.Skip(FirstStay).Take(Lots);

    /// <summary>Whether it ended, and no outage that the log knows lengthened it.</summary>
    public bool IsWhole => double.IsFinite(End) && !tool.OutagesIn(Start, End).Any(outage => outage.State == E10State.Unscheduled);

    public bool ChangesSetup => step.Setup is { } setup && (setup != SetupBefore || setup.Always);

    /// <summary>The time from when the tool became free to this track-in.</summary>
    public double Gap => Start - previous!.Frees;

    /// <summary>Whether it was waiting when its tool came free, so that its <see cref="Gap"/> is all loading and setup.</summary>
    public bool FollowsAtOnce => previous is { IsBlocked: false, FreesIsSure: true } && Ready <= previous.Frees
        && !tool.OutagesIn(Math.Min(previous.Start, Start), Start).Any();
}
