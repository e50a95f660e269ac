namespace FabSched.Cli.Tests.Terminal;

public class CommandRunnerTests
{
    [Fact]
    public async Task No_arguments_print_the_help() => Assert.Contains("Usage:", (await Tool.RunAsync()).Succeeded());

    [Fact]
    public async Task Help_needs_no_other_argument_and_ends_with_examples() =>
        Assert.Contains("Examples:\n  fabsched trace demo", (await Tool.RunAsync("trace", "--help")).Succeeded());

    [Theory]
    [InlineData("evaluate --sedes 3 demo", "evaluate has no option '--sedes'; did you mean '--seeds'?")]
    [InlineData("evaluate demo --days 5 --sedes=3", "evaluate has no option '--sedes'; did you mean '--seeds'?")]
    [InlineData("evaluate -json", "evaluate has no option '-json'; did you mean '--json'?")]
    [InlineData("train demo --gen 3", "train has no option '--gen'; did you mean '--generations'?")]
    [InlineData("check demo --frobnicate", "check has no option '--frobnicate'.")]
    [InlineData("evalute demo --seeds 3", "There is no command 'evalute'; did you mean 'evaluate'?")]
    [InlineData("data gte smt2020", "There is no command 'gte'; did you mean 'get'?")]
    [InlineData("evaluate demo --dispatchers fifo cr odd", "'cr' is one argument too many.")]
    [InlineData("evaluate demo --days -3", "days must be above 0")]
    [InlineData("evaluate demo --model -x", "model")]
    public async Task A_typo_gets_one_error_about_the_word_that_is_wrong(string line, string message)
    {
        string[] lines = (await Tool.RunAsync(line.Split(' '))).Refused().Split('\n');

        Assert.Contains(message, Assert.Single(lines, text => text.StartsWith("error:", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task An_unknown_command_is_refused_with_a_pointer_to_the_help()
    {
        string error = (await Tool.RunAsync("frobnicate")).Refused();

        Assert.Contains("frobnicate", error);
        Assert.Contains("fabsched --help", error);
    }
}
