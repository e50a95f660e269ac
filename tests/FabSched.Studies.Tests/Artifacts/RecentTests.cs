using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Tests.Artifacts;

public class RecentTests
{
    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 3)]
    public async Task Values_are_let_go_before_a_load_only_while_memory_is_short(bool isShort, int expectedLoads)
    {
        int loads = 0;
        Recent<string, int> recent = new(capacity: 4) { IsMemoryShort = () => isShort };

        foreach (string key in new[] { "a", "a", "b", "a" })
        {
            await recent.GetAsync(key, () => Task.FromResult(++loads));
        }

        Assert.Equal(expectedLoads, loads);
    }
}
