using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Files;

public class WorkbookTests
{
    [Fact]
    public void Our_tables_may_be_the_sheets_of_one_workbook()
    {
        Fab fab = Fab.Load("book", new MemoryStream(Book(FabText.Demo())));

        Assert.Equal(Fab.Demo.Fingerprint, fab.Fingerprint);
        Assert.Empty(fab.Warnings);
    }

    [Fact]
    public void Each_table_may_be_a_workbook_of_its_own() => Assert.Equal(
        Fab.Demo.Fingerprint,
        FabText.Load(FabText.Demo().ToDictionary(file => file.Key[..^3] + "xlsx", file => Xlsx.Of(("Sheet1", file.Value)))).Fingerprint);

    [Theory]
    [InlineData("many", "'many' is not a number")]
    [InlineData("#REF!", "'#REF!' is not a number")]
    public void A_fault_is_placed_by_sheet_row_and_column(string cell, string cause) => Assert.Equal(
        $"book.xlsx, sheet order, line 3, column PIECES: {cause}",
        Assert.Throws<FabFileException>(() => Fab.Load("book", new MemoryStream(Book(FabText.Demo().Set("order.txt", 3, "PIECES", cell)))))
            .Message);

    [Theory]
    [InlineData("WIP.xlsx")]
    [InlineData("lots.xlsx")]
    [InlineData("lots.ods")]
    [InlineData("lots.csv")]
    public void A_file_that_looks_like_a_table_is_never_passed_over_in_silence(string name)
    {
        FabText files = FabText.Demo();
        files[name] = "";

        Assert.Equal([$"fab: these files are not used: {name}"], files.Warnings());
    }

    [Fact]
    public void A_damaged_workbook_is_refused_with_the_cause()
    {
        Dictionary<string, byte[]> files = FabText.Demo().Bytes();
        files["order.txt"] = Xlsx.Of(("order", "LOT"))[..200];

        Assert.StartsWith("order.txt: this is not an Excel workbook", Assert.Throws<FabFileException>(() => FabText.Load(files)).Message);
    }

    [Theory]
    [InlineData(1, "HVLM")]
    [InlineData(3, "HVLM_E")]
    public void An_official_workbook_holds_the_fab_of_its_folder(int set, string name)
    {
        Fab book = Fab.Load(ThirdPartyData.Official($"General Data/dataset {set}/SMT_2020_Model_Data_-_{name}.xlsx"));
        using OfficialModel folder = new(set);
        FabDefinition tables = Fab.Load(folder.Path).Definition;

        Assert.DoesNotContain(book.Warnings, warning => warning.Message.Contains("not modelled", StringComparison.Ordinal));
        Assert.Equal(Groups(tables), Groups(book.Definition));
        Assert.Equal(Steps(tables), Steps(book.Definition));
        Assert.Equal(Outages(tables), Outages(book.Definition));

        static object[] Groups(FabDefinition fab) => [.. fab.ToolGroups.OrderBy(group => group.Name).Select(group =>
            (group.Name, group.Tools, group.Cascading, group.HandlingSeconds, group.Rule, string.Concat(group.Ranks)))];

        static object[] Steps(FabDefinition fab) => [.. fab.Products.OrderBy(product => product.Steps.Count)
            .SelectMany(product => product.Steps).Select(step =>
                (fab.ToolGroups[step.ToolGroup].Name, step.BatchMaximumWafers, step.DedicatesStep, step.Chance, step.ReworkStep))];

        static object[] Outages(FabDefinition fab) =>
            [.. fab.Calendars.Select(calendar => (fab.ToolGroups[calendar.ToolGroup].Name, calendar.Kind, calendar.PeriodWafers)).Order()];
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 10)]
    [InlineData(3, 3)]
    [InlineData(4, 13)]
    public void Every_official_model_loads_with_nothing_left_unmodelled(int set, int products)
    {
        using OfficialModel folder = new(set);

        Fab fab = Fab.Load(folder.Path);

        Assert.Equal(products, fab.Definition.Products.Count);
        Assert.DoesNotContain(fab.Warnings, warning => warning.Message.Contains("not modelled", StringComparison.Ordinal));
    }

    private static byte[] Book(FabText files) => Xlsx.Of(files.Select(file => (file.Key[..^4], file.Value)));
}
