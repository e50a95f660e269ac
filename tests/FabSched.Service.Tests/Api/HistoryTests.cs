using System.IO.Compression;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using FabSched.History.Reading;
using FabSched.Studies.Fits;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.WithoutNights)]
public sealed class HistoryTests(SharedServer shared)
{
    private static readonly LineHistory Line = new(days: 30);

    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task Exports_that_overlap_count_each_row_once_and_fit_the_same_fab_as_one_export_of_all_their_days()
    {
        JsonNode first = await AddAsync("daily", Line.Export(0, 20));
        JsonNode[] racing = await Task.WhenAll(AddAsync("daily", Line.Export(19, 21)), AddAsync("daily", Line.Export(20, 22)));
        JsonNode again = await AddAsync("daily", Line.Export(19, 21));

        Assert.Equal(Line.MovesUntil(20), (int)first["newMoves"]!);
        Assert.Equal(Line.MovesUntil(22) - Line.MovesUntil(20), racing.Sum(added => (int)added["newMoves"]!));
        Assert.Equal((0, Line.MovesUntil(22), 3), ((int)again["newMoves"]!, (int)again["moves"]!, again["uploads"]!.AsArray().Count));

        JsonNode fit = await FitAsync("daily");
        FitReport whole = FitSteps.Fit(HistoryReader.Read([("moves.csv", Line.Export(0, 22))], new()), new("daily"));
        Assert.All(
            await FabFilesAsync(fit),
            file => Assert.Equal(whole.OtherFiles.GetValueOrDefault($"fab/{file.Key}") ?? whole.OtherFiles[file.Key], file.Value));
        Assert.Equal((1, true), ((int)fit["made"]!["version"]!, (bool)fit["made"]!["inUse"]!));

        await api.JsonAsync("POST", "forecasts", """{ "id": "daily", "fab": "daily", "fromHistory": true, "days": 1, "seeds": 4 }""");
        JsonNode forecast = (await api.CompletedAsync("forecasts/daily"))["result"]!;
        Assert.StartsWith("2026-01-23", (string?)forecast["time"]);
        Assert.Contains("L263", forecast["lots"]!.AsArray().Select(lot => (string?)lot!["id"]));
    }

    [Theory]
    [InlineData("whole", true)]
    [InlineData("bare", false)]
    public async Task A_correction_survives_the_next_fit_which_does_not_go_live_by_itself(string fab, bool keepsRecord)
    {
        await AddAsync(fab, Line.Export(0, 10));
        Dictionary<string, byte[]> files = await FabFilesAsync(await FitAsync(fab));
        files["tool.txt"] = WithCell(files["tool.txt"], "STNGRP", "Cellar");
        using TempFolder folder = new();
        foreach ((string name, byte[] content) in files.Where(file => keepsRecord || file.Key != FitReport.AsFittedFile))
        {
            File.WriteAllBytes(folder[name], content);
        }
        await api.JsonAsync("PUT", $"fabs/{fab}", Samples.Zip(folder.Path));
        await AddAsync(fab, Line.Export(9, 30));

        JsonNode fit = await FitAsync(fab);

        Assert.Equal((3, false), ((int)fit["made"]!["version"]!, (bool)fit["made"]!["inUse"]!));
        Assert.Contains("Cellar", fit["made"]!["areas"]!.AsArray().GetValues<string>());
        Assert.Single(fit["result"]!["history"]!["corrections"]!.AsArray());
        Assert.Equal(2, (int)(await api.GetAsync($"fabs/{fab}"))["version"]!);
    }

    [Fact]
    public async Task A_file_that_is_no_history_is_refused_and_an_upload_can_be_taken_out()
    {
        const string Holds = "lot,start,end\nL20,2026-01-02 16:00,2026-01-02 16:05\n";
        await AddAsync("picky?file=holds.csv", Encoding.UTF8.GetBytes(Holds));
        Assert.Contains("no history with moves", (await api.SendAsync("POST", "fits", """{ "fab": "picky" }""")).Text);
        await AddAsync("picky", Line.Export(0, 5));

        Answer refused = await api.SendAsync("POST", "histories/picky?file=C:%5Cnotes.csv", "Charge,Anlage\nA,B\n");
        JsonNode rezoned = await AddAsync("picky?zone=Asia/Taipei", Line.Export(0, 5));
        JsonNode removed = await api.JsonAsync("DELETE", "histories/picky/uploads/2");

        Assert.Equal(HttpStatusCode.BadRequest, refused.Status);
        Assert.Matches("^notes.csv.*lot", (string?)refused.Json["detail"]);
        Assert.Contains("are now read in Asia/Taipei", (string?)rezoned["warnings"]![0]);
        Assert.StartsWith("2026-01-05T16:00", (string?)rezoned["until"]);
        Assert.Equal((-Line.MovesUntil(5), 1), ((int)removed["newMoves"]!, removed["uploads"]!.AsArray().Count));
        Assert.Equal(HttpStatusCode.NotFound, (await api.SendAsync("DELETE", "histories/picky/uploads/2")).Status);
    }

    [Fact]
    public async Task A_model_that_its_history_cannot_prove_says_so()
    {
        const string NoLotIsSeenWhole = """
            lot,product,step,tool,start,end
            L0,Diode,2,Etch,2026-01-01T00:00,2026-01-01T20:00
            L1,Diode,1,Clean,2026-01-01T00:00,2026-01-01T22:00
            L1,Diode,2,Etch,2026-01-01T22:00,2026-01-02T19:00
            L0,Diode,3,Bake,2026-01-01T20:00,2026-01-02T18:00
            L2,Diode,1,Clean,2026-01-02T00:00,2026-01-02T21:00
            L1,Diode,3,Bake,2026-01-02T19:00,
            L2,Diode,2,Etch,2026-01-02T21:00,
            """;
        await AddAsync("brief", Encoding.UTF8.GetBytes(NoLotIsSeenWhole));

        Assert.Contains("was not shown to reproduce its history", (await FitAsync("brief"))["made"]!["warnings"]!.ToJsonString());
    }

    private static byte[] WithCell(byte[] table, string column, string value)
    {
        string[][] rows = [.. Encoding.UTF8.GetString(table).Split('\n').Select(line => line.Split('\t'))];
        rows[1][Array.IndexOf(rows[0], column)] = value;
        return Encoding.UTF8.GetBytes(string.Join('\n', rows.Select(row => string.Join('\t', row))));
    }

    private Task<JsonNode> AddAsync(string fab, byte[] export) => api.JsonAsync("POST", $"histories/{fab}", export);

    private async Task<JsonNode> FitAsync(string fab) =>
        await api.CompletedAsync($"fits/{(await api.JsonAsync("POST", "fits", new JsonObject { ["fab"] = fab }))["id"]}");

    private async Task<Dictionary<string, byte[]>> FabFilesAsync(JsonNode fit)
    {
        using TempFolder folder = new();
        await ZipFile.ExtractToDirectoryAsync(new MemoryStream(await api.BytesAsync($"fits/{fit["id"]}/fab.zip")), folder.Path);
        return Directory.GetFiles(folder.Path).ToDictionary(file => Path.GetFileName(file), File.ReadAllBytes);
    }
}
