using System.Text;
using System.Text.Json;
using FabSched.Learning.Policies;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Policies;

public class PolicyFileTests
{
    private const string Linear = """
        {
          "formatVersion": 1,
          "architecture": "linear",
          "features": [
            {"name":"waiting","mean":100,"sd":50},
            {"name":"priority","mean":10,"sd":0}
          ],
          "areas": [],
          "weights": [-1,0.25]
        }

        """;

    [Fact]
    public void A_file_is_written_as_it_was_read() => Assert.Equal(Linear, Encoding.UTF8.GetString(Parse("\uFEFF" + Linear).ToJson()));

    [Fact]
    public void Every_number_and_the_note_read_back_exactly()
    {
        Policy policy = TestPolicies.Random(Architecture.Attention, TestPolicies.AuthorsFeatures, ["Etch", "<Öfen>"])
            .WithTraining(JsonElement.Parse("""{ "seed": 3 }"""));

        Policy read = Policy.Parse(policy.ToJson(), "policy.json");

        Assert.Equal([policy.Mean, policy.Sd, policy.Encoding, policy.Weights], [read.Mean, read.Sd, read.Encoding, read.Weights]);
        Assert.Equal(policy.Areas, read.Areas);
        Assert.Equal(3, read.Training?.GetProperty("seed").GetInt32());
        Assert.Equal(policy.ToJson(), read.ToJson());
    }

    [Theory]
    [InlineData("\"formatVersion\": 1,", "\"formatVersion\": 4, \"future\": 0,", "formatVersion", "newer FabSched")]
    [InlineData("\"formatVersion\": 1,", "", "formatVersion", "is required")]
    [InlineData("\"linear\"", "\"tree\"", "architecture", "one of attention, linear")]
    [InlineData("\"linear\"", "\"attention\"", "areas", "1 to 1000 entries")]
    [InlineData("\"weights\"", "\"wieghts\"", "wieghts", "not a known field")]
    [InlineData("\"sd\":50", "\"sd\":50,\"sd\":5", "features[0].sd", "given twice")]
    [InlineData("\"sd\":50", "\"sd\":-1", "features[0].sd", "must be from 0")]
    [InlineData("\"mean\":10,", "\"mean\":\"NaN\",", "features[1].mean", "a finite number")]
    [InlineData("\"priority\"", "\"waiting\"", "features[1].name", "repeats")]
    [InlineData("\"priority\"", "\"colour\"", "features[1].name", "the features are shareDone")]
    [InlineData("\"priority\"", "null", "features[1].name", "must be text")]
    [InlineData("{\"name\":\"waiting\",\"mean\":100,\"sd\":50}", "null", "features[0]", "not null")]
    [InlineData("[],", "[null],", "areas[0].encoding", "2 numbers")]
    [InlineData("[],", "[{\"name\":\"Etch\",\"encoding\":[0,0]}],", "areas", "empty in a linear policy")]
    [InlineData("[],", "[], \"training\": 3,", "training", "an object")]
    [InlineData("[],", "[], \"training\": {\"a\":\"\\ud800\"},", "training", "Unicode")]
    [InlineData("[],", "[], \"wait\": {}, \"wait\": {},", "wait", "given twice")]
    [InlineData("[],", "[], \"wait\": 3,", "wait", "an object")]
    [InlineData("[],", "[], \"maintain\": {\"colour\": 1},", "maintain", "its features are constant")]
    [InlineData("0.25", "1e39", "weights[1]", "must be")]
    [InlineData("0.25", "0.25,1", "weights", "2 numbers")]
    public void A_fault_is_refused_by_name(string sound, string faulty, string field, string cause)
    {
        InputException fault = Assert.Throws<InputException>(() => Parse(Linear.Replace(sound, faulty)));

        Assert.Equal(field, fault.Field);
        Assert.StartsWith($"policy.json: {field} ", fault.Message);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("", "line 1, column 1")]
    [InlineData("{\n  \"formatVersion\": NaN", "line 2, column 20, near formatVersion. JSON has no NaN")]
    [InlineData("PK", "fabsched policy import")]
    [InlineData("[]", "must be an object")]
    [InlineData("null", "must be an object")]
    public void Other_text_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(text)).Message);

    [Fact]
    public void A_missing_file_a_folder_and_an_oversized_file_are_bad_input()
    {
        using TempFolder folder = new();
        File.WriteAllBytes(folder["large.json"], new byte[PolicyLimits.FileBytes + 1]);

        Assert.Contains("no such file", Assert.Throws<InputException>(() => Policy.Load(folder["none.json"])).Message);
        Assert.Contains("a folder", Assert.Throws<InputException>(() => Policy.Load(folder.Path)).Message);
        Assert.Contains("limit", Assert.Throws<InputException>(() => Policy.Load(folder["large.json"])).Message);
    }

    [Fact]
    public void A_damaged_file_loads_or_is_refused_and_never_crashes()
    {
        Random random = new(1);
        for (int trial = 0; trial < 2_000; trial++)
        {
            byte[] file = Encoding.UTF8.GetBytes(Linear);
            file[random.Next(file.Length)] = (byte)random.Next(256);
            Exception? failure = Record.Exception(() => Policy.Parse(file, "policy.json"));
            Assert.True(failure is null or InputException, $"Trial {trial}: {failure}");
        }
    }

    private static Policy Parse(string text) => Policy.Parse(Encoding.UTF8.GetBytes(text), "policy.json");
}
