using System.Runtime.InteropServices;
using FabSched.Learning;
using FabSched.Learning.Kernel;
using FabSched.Learning.Network;
using FabSched.Learning.Onnx;
using FabSched.Serving.Onnx;
using FabSched.Simulation.Judging;
using Microsoft.ML.OnnxRuntime;
using Architecture = FabSched.Learning.Architecture;

namespace FabSched.Serving.Tests.Onnx;

public class OnnxScorerTests
{
    [Fact]
    public void The_authors_weights_give_PyTorchs_scores()
    {
        using OnnxScorer scorer = new(TestPolicies.Authors());

        Assert.All(
            TestPolicies.AuthorsDecisions(),
            lots => TestPolicies.AssertClose(lots.Scores, scorer.Score(lots.Features, lots.Areas).Scores));
    }

    [Fact]
    public void A_model_that_goes_by_properties_takes_each_lots_kind_in_place_of_its_area()
    {
        Policy policy = TestPolicies.ByProperties(["waiting", "stepTime", "timeToDue"]);
        ScoredLots lots = TestPolicies.Decision(policy.ByArea(), 12);
        using OnnxScorer scorer = new(policy);

        TestPolicies.AssertClose(lots.Scores, scorer.Score(lots.Features, lots.Areas).Scores);
    }

    [Fact]
    public void A_model_scales_by_area_and_answers_on_waiting_and_maintenance_only_if_asked()
    {
        Policy policy = TestPolicies.WithEverything(TestPolicies.Random(Architecture.Attention, 5));
        ScoredLots lots = TestPolicies.Decision(policy, 7);
        float[] wait = policy.Decisions.Judges[Decision.Wait]!, questions = [.. wait.Select((_, at) => at / 8f), .. wait.Select(_ => 1f)];
        using OnnxScorer scorer = new(policy);
        using SessionOptions options = new() { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_ERROR };
        using InferenceSession session = new(OnnxExport.Write(policy), options);
        using RunOptions run = new();
        using OrtValue features = OrtValue.CreateTensorValueFromMemory(lots.Features[..5], [1, 5]);
        using OrtValue areas = OrtValue.CreateTensorValueFromMemory(new long[1], [1]);
        using OrtValue asked = OrtValue.CreateTensorValueFromMemory(questions, [2, wait.Length]);

        using IDisposableReadOnlyCollection<OrtValue> answers =
            session.Run(run, ["features", "areas", "waitFeatures"], [features, areas, asked], ["wait", "maintain"]);

        TestPolicies.AssertClose(lots.Scores, scorer.Score(lots.Features, lots.Areas).Scores);
        TestPolicies.AssertClose(
            [.. questions.Chunk(wait.Length).Select(row => wait.Zip(row, (weight, value) => weight * value).Sum())],
            answers[0].GetTensorDataAsSpan<float>().ToArray());
        Assert.Equal([0], answers[1].GetTensorDataAsSpan<float>().ToArray());
    }

    [Theory]
    [InlineData(Architecture.Attention, 1)]
    [InlineData(Architecture.Attention, 29)]
    [InlineData(Architecture.Attention, 64)]
    [InlineData(Architecture.Linear, 1)]
    [InlineData(Architecture.Linear, 29)]
    public void Scores_are_the_plain_networks_for_any_number_of_lots(Architecture architecture, int features)
    {
        Policy policy = TestPolicies.Random(architecture, features);
        using OnnxScorer scorer = new(policy);

        foreach (ScoredLots lots in new[] { 0, 1, 2, 17, 100 }.Select(count => TestPolicies.Decision(policy, count)))
        {
            TestPolicies.AssertClose(lots.Scores, scorer.Score(lots.Features, lots.Areas).Scores);
        }
    }

    [Theory]
    [InlineData(Architecture.Attention)]
    [InlineData(Architecture.Linear)]
    public void Without_attention_an_effect_is_the_change_from_having_the_feature_at_its_mean(Architecture architecture)
    {
        const int Features = 5;
        Policy policy = TestPolicies.Random(architecture, Features);
        policy = policy.WithWeights([.. policy.Weights.Select((weight, i) => i == new NetworkLayout(Features).Beta ? 0 : weight)]);
        ScoredLots lots = TestPolicies.Decision(policy, 4);
        using OnnxScorer scorer = new(policy);

        IEnumerable<float> expected = lots.Features.Select((_, cell) =>
        {
            float[] changed = [.. lots.Features];
            changed[cell] = policy.Mean[cell % Features];
            return lots.Scores[cell / Features] - PlainNetwork.Score(policy, changed, lots.Areas)[cell / Features];
        });

        TestPolicies.AssertClose(expected, scorer.Score(lots.Features, lots.Areas).Effects);
    }

    [Fact]
    public void The_model_names_its_inputs_for_other_programs()
    {
        OnnxTelemetry.TurnOff();
        using InferenceSession session = new(OnnxExport.Write(TestPolicies.Random(Architecture.Attention, 2)));

        Assert.Equal(["features", "areas"], session.InputNames);
        Assert.Equal(["scores", "effects"], session.OutputNames);
        Assert.Equal([-1, 2], session.InputMetadata["features"].Dimensions);
        Assert.Equal("""["f0","f1"]""", session.ModelMetadata.CustomMetadataMap["features"]);
        Assert.Equal("""["Etch","Furnace","Litho"]""", session.ModelMetadata.CustomMetadataMap["areas"]);
    }

    [Fact]
    public void Native_code_sees_that_telemetry_is_off()
    {
        using OnnxScorer scorer = new(TestPolicies.Random(Architecture.Linear, 1));

        string? seen = OperatingSystem.IsWindows()
            ? Environment.GetEnvironmentVariable("ORT_DISABLE_TELEMETRY")
            : Marshal.PtrToStringUTF8(GetNativeVariable("ORT_DISABLE_TELEMETRY\0"u8.ToArray()));
        Assert.Equal("1", seen);
    }

    [DllImport("libc", EntryPoint = "getenv")]
    private static extern nint GetNativeVariable(byte[] name);
}
