using System.Text;
using FabSched.Simulation.Shifts;

namespace FabSched.Studies.Reports;

/// <summary>The files that a shift plan leaves.</summary>
internal sealed record ShiftReport(ShiftPlan Plan) : IReport
{
    public const string JsonFile = "shift.json";

    /// <summary>See <see cref="Glossary.OfTested"/>.</summary>
    public IEnumerable<Term> Tested { get; init; } = [];

    public IEnumerable<string> Warnings => Plan.Skipped.Select(ForecastReport.Skipped).Concat(Plan.Warnings);

    public byte[] ToJson() => Plan.ToJson();

    public IEnumerable<(string Name, byte[] Content)> Files() =>
        [.. new ShiftCsv(Plan).Files(), (Report.HtmlFile, Encoding.UTF8.GetBytes(ShiftPage.Write(Plan, Tested))), (JsonFile, ToJson())];
}
