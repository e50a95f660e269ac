using System.Text;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Stages;

namespace FabSched.Studies.Reports;

/// <summary>How a report's policy was trained, and the dispatcher that it started by imitating, if any.</summary>
internal sealed record TrainingNote(TrainingSettings Settings, string? Imitated);

/// <summary>What is written for people after a training or an evaluation. Equal reports give equal bytes.</summary>
internal sealed record Report(Evaluation Evaluation) : IReport
{
    public const string JsonFile = "evaluation.json";
    public const string HtmlFile = "report.html";
    public const string CsvFile = "results.csv";

    /// <summary>Empty for an evaluation.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    public TrainingNote? Training { get; init; }

    public IReadOnlyList<PolicyProfile> Policies { get; init; } = [];

    /// <summary>See <see cref="Glossary.OfTested"/>.</summary>
    public IEnumerable<Term> Tested { get; init; } = [];

    public IEnumerable<string> Warnings => Evaluation.Warnings.Concat(WhatIfTables.Warnings(Evaluation));

    public IEnumerable<string> OptionalFiles => ReportCsv.Optional;

    /// <summary>Runs an evaluation. The report explains the features of the policies that are <paramref name="profiled"/>.</summary>
    public static Report Of(
        IStages stages, Fab fab, Dispatcher[] dispatchers, EvaluationSettings settings, Dispatcher[] profiled, Challenge? subject = null)
    {
        WarmFab warm = new(stages, fab, settings);
        return new(warm.Compare(dispatchers, subject))
        {
            Policies = PolicyProfile.Of(profiled, warm.Snapshots[0], stages.Cancellation),
            Tested = dispatchers.SelectMany(dispatcher => Glossary.OfTested(dispatcher)),
        };
    }

    public byte[] ToJson() => Evaluation.ToJson();

    public IEnumerable<(string Name, byte[] Content)> Files() =>
        [.. ReportCsv.Files(this), (HtmlFile, Encoding.UTF8.GetBytes(ReportPage.Write(this))), (JsonFile, ToJson())];
}
