using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Tests.Tables;

public class FabTablesTests
{
    [Fact]
    public void A_fab_keeps_only_the_tables_that_were_used_last()
    {
        Fab fab = new("copy", Fab.Demo.Definition);
        (FabTables usual, FabTables once) = (Of(0), Of(0.3));

        for (int other = 1; other <= FabTables.MostKept; other++)
        {
            Of(other / 100.0);
            Assert.Same(usual, Of(0));
        }

        Assert.NotSame(once, Of(0.3));

        FabTables Of(double window) => FabTables.Of(fab, SimulationModel.Testbed with { MaintenanceWindow = window });
    }
}
