namespace FabSched.Simulation.Fabs;

/// <summary>What a user may choose of a model. Every study's settings, and a live state, have fields of these names.</summary>
internal readonly record struct ModelOptions(string? Model, bool? QueueTimeFirst, double? MaintenanceWindow)
{
    public static ModelOptions Usual => new(SimulationModel.Testbed.Name, QueueTimeFirst: false, MaintenanceWindow: 0);

    /// <summary>These options, with any unset ones taken from <paramref name="others"/>.</summary>
    public ModelOptions Or(ModelOptions others) =>
        new(Model ?? others.Model, QueueTimeFirst ?? others.QueueTimeFirst, MaintenanceWindow ?? others.MaintenanceWindow);

    public SimulationModel ToModel()
    {
        (string? name, bool? first, double? window) = Or(Usual);
        return SimulationModel.Named(name!) with { QueueTimeFirst = first!.Value, MaintenanceWindow = window!.Value };
    }
}
