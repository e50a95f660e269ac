using System.Diagnostics;
using System.Text.Json.Nodes;

namespace FabSched.Cli.Tests.Commands;

public sealed class CheckCommandTests : IDisposable
{
    private readonly TempFolder fab = new();

    /// <summary>A lot an hour, which takes 90 minutes on the one etcher and 54 on one of two steppers.</summary>
    public CheckCommandTests()
    {
        File.WriteAllText(fab["tool.txt"], "STNFAM\tSTNQTY\nStepper\t2\nEtcher\t1\n");
        File.WriteAllText(fab["part.txt"], "PART\tROUTEFILE\nchip\tflow.txt\n");
        File.WriteAllText(fab["flow.txt"], "STEP\tSTNFAM\tPTIME\tPTUNITS\n1\tStepper\t54\tmin\n2\tEtcher\t1.5\thr\n");
        File.WriteAllText(
            fab["order.txt"], "LOT\tPART\tPIECES\tSTART\tDUE\tREPEAT\tRUNITS\nLot\tchip\t25\t2025-01-01\t2025-01-02\t1\thr\n");
    }

    [Fact]
    public async Task A_sound_fab_shows_its_products_and_loads_and_warns_of_an_overload()
    {
        ToolResult result = await Tool.RunAsync("check", fab.Path);

        Assert.Matches(@"chip +\| +2 \| +0.10 \| +24.00", result.Succeeded());
        Assert.Matches(@"Etcher .* 150.0% \|\s+\| Stepper .* 45.0%", result.Output);
        Assert.Contains("Etcher has a planned load of 150.0%, above 100%", result.Error);
        Assert.DoesNotContain("Stepper", result.Error);
    }

    [Fact]
    public async Task A_faulty_fab_lists_every_problem_and_exits_with_2()
    {
        File.AppendAllText(fab["flow.txt"], "3\tEcther\tten\tmin\n");
        File.Delete(fab["order.txt"]);

        string error = (await Tool.RunAsync("check", fab.Path)).Refused();
        ToolResult json = await Tool.RunAsync("check", fab.Path, "--json");

        Assert.Contains("flow.txt, line 4, column STNFAM: there is no tool group 'Ecther' in tool.txt; did you mean 'Etcher'?", error);
        Assert.Contains("flow.txt, line 4, column PTIME: 'ten' is not a number", error);
        Assert.Contains("order.txt: the file is missing", error);
        Assert.Equal(2, json.ExitCode);
        Assert.Equal([4, 4, null], JsonNode.Parse(json.Output)!["problems"]!.AsArray().Select(problem => (int?)problem!["line"]));
    }

    [Fact]
    public async Task It_names_the_recipes_that_overload_their_tools_in_a_group_with_room()
    {
        File.WriteAllText(fab["flow.txt"], "STEP\tSTNFAM\tPTIME\tPTUNITS\tRECIPE\n1\tStepper\t54\tmin\tFine\n");
        File.WriteAllText(fab["station.txt"], "STN\tSTNFAM\tSPEED\nOld\tStepper\t0.75\nNew\tStepper\t1\n");
        File.WriteAllText(fab["qual.txt"], "RECIPE\tSTN\nFine\tOld\n");

        ToolResult result = await Tool.RunAsync("check", fab.Path);

        Assert.Matches(@"one tool only[^|]*(\|.*\s+){2}\| Stepper +\| Fine +\| Old +\| 120.0%", result.Succeeded());
        Assert.Contains("Fine can run only on Old. The planned load there is 120.0%", result.Error);
    }

    [Theory]
    [InlineData("demo", null, "logic")]
    [InlineData("demo", "demo", "chip")]
    [InlineData("foundry", null, "mcu")]
    [InlineData("foundry", "foundry/tables", "chip")]
    public async Task A_folder_with_a_known_name_wins_only_if_it_holds_a_fab(string name, string? folder, string product)
    {
        Directory.CreateDirectory(fab[folder ?? name]);
        foreach (string file in folder is null ? [] : Directory.GetFiles(fab.Path))
        {
            File.Move(file, fab[$"{folder}/{Path.GetFileName(file)}"]);
        }

        ProcessStartInfo start = Tool.StartInfo("check", name, "--json");
        start.WorkingDirectory = fab.Path;

        Assert.Equal(product, (string?)JsonNode.Parse((await Tool.RunAsync(start)).Succeeded())!["products"]![0]!["name"]);
    }

    public void Dispose() => fab.Dispose();
}
