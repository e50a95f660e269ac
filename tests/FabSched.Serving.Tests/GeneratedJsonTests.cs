using System.Text.Json;
using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;

namespace FabSched.Serving.Tests;

/// <summary>Generated code writes the documents of the short commands. It must write what reflection does.</summary>
public class GeneratedJsonTests
{
    private static readonly StateDocument State = StateWriter.BusiestDecision(Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 5, 1));

    [Fact]
    public void An_answer_is_written_as_any_other_document()
    {
        using DispatchService service = new(Fab.Demo, TestPolicies.Random(Architecture.Linear, FeatureSet.Rich.Names, []));

        DispatchAnswer answer = service.Dispatch(State, nextUp: 1);

        Assert.Equal(JsonSerializer.SerializeToUtf8Bytes(answer, StrictJson.Options), answer.ToJson());
    }

    [Fact]
    public void A_forecast_is_written_as_any_other_result()
    {
        ForecastSettings settings = new() { Days = 8, Seeds = 2, WhatIf = ["starts=1.1"] };

        Forecast forecast = Forecaster.Run(Fab.Demo, new(State), settings: settings, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(ResultJson.Write(forecast), forecast.ToJson());
    }
}
