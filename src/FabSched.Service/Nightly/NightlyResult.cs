namespace FabSched.Service.Nightly;

/// <summary>
/// How one policy did on one fab in one night. <paramref name="Difference"/> is its cost less the baseline's, seed by seed,
/// and it is <paramref name="Flagged"/> if the whole 95% interval of that is above zero. Costs can be compared between nights only
/// where <paramref name="ModelRevision"/> is the same.
/// </summary>
internal sealed record NightlyResult(
    DateOnly Night,
    string Policy,
    int Version,
    string Fab,
    string Evaluation,
    string Objective,
    double? Cost,
    string Baseline,
    double? BaselineCost,
    NightlyDifference? Difference,
    bool Flagged,
    int ModelRevision = 1);

/// <summary>A mean and its 95% interval, and whether that excludes zero.</summary>
internal sealed record NightlyDifference(double Mean, double? Low, double? High, bool IsClear);

/// <summary>
/// How well a version of a fab forecast the last weeks of its history, up to <paramref name="Until"/>. It is
/// <paramref name="Flagged"/> if it has drifted, and <paramref name="ToolGroups"/> then names where, the worst first.
/// </summary>
internal sealed record NightlyModel(
    DateOnly Night,
    string Fab,
    int Version,
    string Backtest,
    DateTime Until,
    double? InsidePercent,
    double? MeanErrorDays,
    double? UsualErrorDays,
    bool IsFittedOnTheseDays,
    bool Flagged,
    IReadOnlyList<string> ToolGroups);
