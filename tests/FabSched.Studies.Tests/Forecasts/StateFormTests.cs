using System.Globalization;
using System.Text;
using System.Text.Json;
using CsvHelper;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Tests.Forecasts;

/// <summary>One state in every form, and on either kind of host, gives one forecast.</summary>
public sealed class StateFormTests : IDisposable
{
    private static readonly ForecastSettings Settings = new() { Days = 8, Seeds = 30 };
    private static readonly StateDocument State = Simulated();
    private static readonly Forecast Expected = Run(LiveState.Parse(JsonSerializer.SerializeToUtf8Bytes(State, StrictJson.Options)));

    private readonly TempFolder folder = new();

    public StateFormTests()
    {
        foreach ((string name, byte[] content) in StateCsv.Files(State))
        {
            File.WriteAllBytes(folder[name], content);
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void As_CSV() => Assert.Equal(Expected.ToJson(), Run(LiveState.Load(folder.Path)).ToJson());

    [Fact]
    public void As_a_workbook()
    {
        File.WriteAllBytes(folder["state.xlsx"], Xlsx.Of(("Lots", Tabbed("lots.csv")), ("Tools", Tabbed("tools.csv"))));

        Assert.Equal(Expected.ToJson(), Run(LiveState.Load(folder["state.xlsx"])).ToJson());
    }

    [Fact]
    public void With_holds_recipes_and_reticles()
    {
        Fab plant = Fab.Load(ThirdPartyData.Plant("fab"));
        Simulator simulator = new(plant, SimulationModel.Testbed);
        simulator.Open(Rules.Own, seed: 1);
        simulator.Run(days: 20, TestContext.Current.CancellationToken);
        StateDocument state = new StateWriter(simulator.Engine, inWholeSeconds: true).Write();
        state = state with
        {
            Tools = [.. state.Tools!.Select(tool => tool.Id == "DEP01" ? tool with { Recipes = ["Deposit_1", "Deposit_2"] } : tool)],
            Reticles = [new() { Id = "Gate_L1", BackAt = state.Time.Clock.AddHours(9) }],
        };
        foreach ((string name, byte[] content) in StateCsv.Files(state))
        {
            File.WriteAllBytes(folder[name], content);
        }

        Assert.Contains(state.Lots, lot => lot.HoldSince is not null);
        Assert.Equal(JsonOf(state), JsonOf(LiveState.Load(folder.Path).Document));

        static string JsonOf(StateDocument state) => JsonSerializer.Serialize(state, StrictJson.Options);
    }

    [Fact]
    public void With_its_lots_in_another_order() =>
        Assert.Equal(Expected.Lots.Reverse(), Run(new(State with { Lots = [.. State.Lots.Reverse()] })).Lots);

    [Fact]
    public async Task As_stored_stages()
    {
        FolderStore store = new(folder["run"]);
        ForecastSteps steps = new(Fab.Demo, State, Rules.Own, Settings);
        StoredStudy work = new(store, ForecastReport.JsonFile, stages => new ForecastReport(steps.Run(stages)));

        var stage = (await work.NextStageAsync())!;
        foreach (int task in Enumerable.Range(0, stage.Tasks).Reverse())
        {
            await work.RunTaskAsync(stage, task, TestContext.Current.CancellationToken);
        }

        Assert.Equal(2, stage.Tasks);
        Assert.Null(await work.NextStageAsync());
        Assert.Equal(Expected.ToJson(), await store.RequireAsync(ForecastReport.JsonFile));
    }

    [Fact]
    public void Faults_in_a_table_are_placed_by_id_line_and_column_or_skipped()
    {
        File.WriteAllText(folder["wip.csv"], "ID;Product;Step;Due date;Wafers\na;LOGIC;5,0;;25\nb;logik;5;;\nc;logic;5;;many\n");
        LiveState state = LiveState.Load(folder["wip.csv"], State.Time.Clock);

        Forecast forecast = Run(state.SkippingInvalid());

        Assert.Equal(
            [
                "Lot 'b': wip.csv, line 3, column product: 'logik' is not a product of this fab; did you mean 'logic'?",
                "Lot 'c': wip.csv, line 4, column wafers: 'many' is not a number.",
            ],
            Assert.Throws<InputException>(() => Run(state)).Message.Split('\n')[1..]);
        Assert.Equal(["a", "b", "c"], [.. forecast.Lots.Select(lot => lot.Id), .. forecast.Skipped.Select(entry => entry.Id)]);
    }

    [Fact]
    public void Tables_that_do_not_say_when_they_were_taken_are_refused()
    {
        File.Delete(folder["tools.csv"]);

        Assert.Contains("add a column 'time', or give --time", Assert.Throws<InputException>(() => LiveState.Load(folder.Path)).Message);
    }

    private static StateDocument Simulated()
    {
        Simulator simulator = new(Fab.Demo, SimulationModel.Testbed);
        simulator.Restore(Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 40, 1), Rules.Own, 0);
        return new StateWriter(simulator.Engine, inWholeSeconds: true).Write();
    }

    private static Forecast Run(LiveState state) => Forecaster.Run(Fab.Demo, state, settings: Settings, threads: 1);

    private string Tabbed(string file)
    {
        using CsvParser parser = new(File.OpenText(folder[file]), CultureInfo.InvariantCulture);
        StringBuilder text = new();
        while (parser.Read())
        {
            text.AppendJoin('\t', parser.Record!).Append('\n');
        }
        return text.ToString();
    }
}
