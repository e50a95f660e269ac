using FabSched.Learning.Formats;

namespace FabSched.Learning.Tests.Policies;

public class LinearFormulaTests
{
    [Fact]
    public void Each_factor_is_the_weight_over_the_normalisers_spread()
    {
        Policy policy = new(Architecture.Linear, ["timeToDue", "priority"], [], [500, 10], [999.999f, 1.999f], [], [3, -1]);

        Assert.Equal(
            """
            score (lowest first) =
              + 3.000000e-03 * timeToDue  # time to the due date, in seconds
              - 5.000000e-01 * priority   # priority
            """,
            LinearFormula.Of(policy));
    }
}
