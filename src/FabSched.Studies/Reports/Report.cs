using System.Text;
using FabSched.Learning.Training;
using FabSched.Simulation.Comparisons;

namespace FabSched.Studies.Reports;

/// <summary>How a report's policy was trained, and the dispatcher that it started by imitating, if any.</summary>
internal sealed record TrainingNote(TrainingSettings Settings, string? Imitated);

/// <summary>What is written for people after a training or an evaluation. Equal reports give equal bytes.</summary>
internal sealed record Report(Evaluation Evaluation)
{
    public const string JsonFile = "evaluation.json";
    public const string HtmlFile = "report.html";
    public const string CsvFile = "results.csv";

    /// <summary>Empty for an evaluation.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    public TrainingNote? Training { get; init; }

    public IReadOnlyList<PolicyProfile> Policies { get; init; } = [];

    /// <summary>Every file of the report. The JSON comes last, so that whoever finds it finds the rest.</summary>
    public IEnumerable<(string Name, byte[] Content)> Files() =>
    [
        .. ReportCsv.Files(this),
        (HtmlFile, Encoding.UTF8.GetBytes(ReportPage.Write(this))),
        (JsonFile, Evaluation.ToJson()),
    ];
}
