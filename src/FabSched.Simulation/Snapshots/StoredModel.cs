namespace FabSched.Simulation.Snapshots;

/// <summary>A <see cref="SimulationModel"/> in a <see cref="SnapshotDocument"/>.</summary>
internal sealed record StoredModel(
    string Name,
    bool HalvesUniformSpread,
    bool StartsPartialBatches,
    bool BatchesByStepName,
    bool IgnoresIdleOutages,
    bool MaintenanceDelaysLots,
    bool AlignsFirstMaintenance,
    bool MaintenancePeriodStartsAtEnd,
    bool DedicationLapses,
    bool IgnoresMinimumRuns,
    bool PlainStepsClearSetup,
    bool SetupOutranksPriority,
    bool RulesTakeLowestTool,
    bool DrawsReworkOnce,
    bool WarmsUpByCriticalRatio,
    bool QueueTimeFirst,
    bool? CascadesWithoutSlots = null,
    bool? IgnoresReservations = null,
    bool? KeepsPublishedFigures = null,
    double MaintenanceWindow = 0)
{
    private bool IsPaper => Name == SimulationModel.Paper.Name;

    public static StoredModel Of(SimulationModel model) => new(
        model.Name,
        model.HalvesUniformSpread,
        model.StartsPartialBatches,
        model.BatchesByStepName,
        model.IgnoresIdleOutages,
        model.MaintenanceDelaysLots,
        model.AlignsFirstMaintenance,
        model.MaintenancePeriodStartsAtEnd,
        model.DedicationLapses,
        model.IgnoresMinimumRuns,
        model.PlainStepsClearSetup,
        model.SetupOutranksPriority,
        model.RulesTakeLowestTool,
        model.DrawsReworkOnce,
        model.WarmsUpByCriticalRatio,
        model.QueueTimeFirst,
        model.CascadesWithoutSlots,
        model.IgnoresReservations,
        model.KeepsPublishedFigures,
        model.MaintenanceWindow);

    /// <summary>An option that the file is too old to have is as in the preset of its name.</summary>
    public SimulationModel ToModel() => new()
    {
        Name = Name,
        HalvesUniformSpread = HalvesUniformSpread,
        StartsPartialBatches = StartsPartialBatches,
        BatchesByStepName = BatchesByStepName,
        IgnoresIdleOutages = IgnoresIdleOutages,
        MaintenanceDelaysLots = MaintenanceDelaysLots,
        AlignsFirstMaintenance = AlignsFirstMaintenance,
        MaintenancePeriodStartsAtEnd = MaintenancePeriodStartsAtEnd,
        DedicationLapses = DedicationLapses,
        IgnoresMinimumRuns = IgnoresMinimumRuns,
        PlainStepsClearSetup = PlainStepsClearSetup,
        SetupOutranksPriority = SetupOutranksPriority,
        RulesTakeLowestTool = RulesTakeLowestTool,
        DrawsReworkOnce = DrawsReworkOnce,
        WarmsUpByCriticalRatio = WarmsUpByCriticalRatio,
        QueueTimeFirst = QueueTimeFirst,
        CascadesWithoutSlots = CascadesWithoutSlots ?? IsPaper,
        IgnoresReservations = IgnoresReservations ?? IsPaper,
        KeepsPublishedFigures = KeepsPublishedFigures ?? IsPaper,
        MaintenanceWindow = MaintenanceWindow,
    };
}
