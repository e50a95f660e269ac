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
    bool QueueTimeFirst)
{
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
        model.QueueTimeFirst);

    /// <summary>An option that the file is too old to have is as in the preset of its name.</summary>
    public SimulationModel ToModel() => (Name == SimulationModel.Paper.Name ? SimulationModel.Paper : SimulationModel.Testbed) with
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
    };
}
