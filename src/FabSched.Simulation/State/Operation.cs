using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>One lot's stay on one tool, reported when the lot reaches its next step. Times are seconds since the fab's start.</summary>
/// <param name="Lot">The serial number; see <see cref="FabTables.LotName"/>.</param>
/// <param name="LotType">An index into the fab's lot types.</param>
/// <param name="Step">The position in the lot's route, from 0.</param>
/// <param name="ToolGroup">An index into the fab's tool groups.</param>
/// <param name="Tool">Numbered across the fab; see <see cref="FabTables.ToolName"/>.</param>
/// <param name="Setup">The setup that the step needs, if any.</param>
/// <param name="SetupSeconds">The time that went into making it.</param>
/// <param name="StartSeconds">When the tool took the lot, before any setup.</param>
/// <param name="EndSeconds">When the lot was unloaded.</param>
/// <param name="ArrivalSeconds">When it reached its next step, or was finished.</param>
/// <param name="IsLast">Whether the lot is now finished.</param>
internal readonly record struct Operation(
    int Lot,
    int LotType,
    int Step,
    int ToolGroup,
    int Tool,
    string? Setup,
    double SetupSeconds,
    double StartSeconds,
    double EndSeconds,
    double ArrivalSeconds,
    bool IsLast)
{
    public static Operation Of(FabTables tables, in Lot lot)
    {
        ref Step step = ref tables.Routes.Steps[lot.Step];
        SetupTable setups = tables.Groups[step.Group].Setups;
        return new(
            lot.Id, lot.Type, tables.Routes.Position(lot.Step), step.Group, lot.Tool, setups.Names[setups.Needs[step.SetupNeed].Setup],
            lot.SetupSeconds, lot.Started, lot.LeavesTool, lot.Arrival, IsLast: lot.NextStep < 0);
    }
}
