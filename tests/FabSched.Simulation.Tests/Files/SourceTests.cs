using System.IO.Compression;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Files;

public class SourceTests
{
    [Theory]
    [InlineData("")]
    [InlineData("export/my fab (2)/")]
    [InlineData(@"windows\")]
    public void A_zip_may_have_folders_inside(string folder)
    {
        FabText files = FabText.Demo().Rename(name => folder + name);
        files["__MACOSX/part.txt"] = files["readme.txt"] = "junk";
        using TempFolder temp = new();
        File.WriteAllBytes(temp["plant 7.zip"], Zip(files));

        Fab fab = Fab.Load(temp["plant 7.zip"]);

        Assert.Equal(("plant 7", Fab.Demo.Fingerprint), (fab.Name, fab.Fingerprint));
    }

    [Fact]
    public void A_folder_may_hold_the_fab_or_one_folder_that_does()
    {
        using TempFolder temp = new();
        string inner = Directory.CreateDirectory(temp["outer/工場"]).FullName;
        foreach (var (name, text) in FabText.Demo())
        {
            File.WriteAllText(Path.Combine(inner, name), text);
        }

        Fab[] fabs = [Fab.Load(inner + Path.DirectorySeparatorChar), Fab.Load(temp["outer"])];

        Assert.Equal([("工場", Fab.Demo.Fingerprint), ("outer", Fab.Demo.Fingerprint)], fabs.Select(fab => (fab.Name, fab.Fingerprint)));
    }

    [Fact]
    public void A_zip_may_come_from_a_stream_that_cannot_seek()
    {
        using MemoryStream packed = new();
        using (GZipStream packer = new(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(Zip(FabText.Demo()));
        }

        packed.Position = 0;
        using GZipStream forwardOnly = new(packed, CompressionMode.Decompress);

        Assert.Equal(Fab.Demo.Fingerprint, Fab.Load("upload", forwardOnly).Fingerprint);
    }

    [Fact]
    public void Two_candidates_are_not_guessed_between()
    {
        FabText twoFabs = FabText.Demo().Rename(name => "a/" + name), twoFiles = FabText.Demo();
        twoFabs["b/part.txt"] = twoFiles["wip.TXT"] = "";

        Assert.Equal(
            ["fab: it holds 2 fabs (a/, b/); choose one by adding # and a part of its path, such as #a"], twoFabs.Problems());
        Assert.Equal(["WIP.txt: both WIP.txt and wip.TXT could be this file; remove one"], twoFiles.Problems());
    }

    [Theory]
    [InlineData("3", "HVLM_E_Model", 3)]
    [InlineData("HVLM", "HVLM_Model", 1)]
    public void One_fab_of_a_download_is_chosen_and_its_reports_are_not_read(string choice, string name, int tools)
    {
        FabText download = [];
        foreach ((int set, string model) in new[] { (1, "HVLM"), (3, "HVLM_E") })
        {
            string folder = $"SMT_2020 - Final/AutoSched/dataset {set}/{model}_Model/";
            foreach (var (file, text) in FabText.Demo().Set("tool.txt", 2, "STNQTY", $"{set}"))
            {
                download[$"{folder}{model}_Model.asd/{file}"] = text;
            }

            download[folder + "lot.rep"] = new('\n', FabLimits.Lines + 1);
        }

        using TempFolder temp = new();
        File.WriteAllBytes(temp["SMT.zip"], Zip(download));

        Fab fab = Fab.Load($"{temp["SMT.zip"]}#{choice}");

        Assert.Equal((name, tools), (fab.Name, fab.Definition.ToolGroups[0].Tools));
    }

    [Fact]
    public void A_format_that_is_not_read_is_pointed_out_in_a_tables_place() => Assert.Equal(
        ["order.txt: the file is missing; save order.ods as tab-separated text under this name"],
        FabText.Demo().Rename(name => name == "order.txt" ? "order.ods" : name).Problems());

    [Fact]
    public void A_changed_digit_in_a_zip_fails_its_checksum()
    {
        byte[] zip = Zip(FabText.Demo(), CompressionLevel.NoCompression);
        zip[zip.AsSpan().IndexOf("1000000"u8)] = (byte)'2';

        Assert.StartsWith(
            "order.txt: it fails the zip's checksum",
            Assert.Throws<FabFileException>(() => Fab.Load("fab", new MemoryStream(zip))).Message);
    }

    [Theory]
    [InlineData("nowhere", "there is no such folder, zip or workbook")]
    [InlineData("part.txt", "this is not a zip")]
    public void A_path_that_is_no_fab_is_refused(string name, string cause)
    {
        using TempFolder temp = new();
        File.WriteAllText(temp["part.txt"], "PART\tROUTEFILE\n");

        Assert.Contains(cause, Assert.Throws<FabFileException>(() => Fab.Load(temp[name])).Message);
    }

    internal static byte[] Zip(FabText files, CompressionLevel level = CompressionLevel.Fastest)
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files.Bytes())
            {
                using Stream entry = zip.CreateEntry(name, level).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
