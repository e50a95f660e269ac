namespace FabSched.Tests;

/// <summary>A copy of one of the official AutoSched models and its reports, with stand-ins for order lists that are absent.</summary>
internal sealed class OfficialModel : IDisposable
{
    private readonly TempFolder folder = new();

    public OfficialModel(int set)
    {
        string run = Directory.GetDirectories(ThirdPartyData.Official($"AutoSched/dataset {set}")).Single();
        foreach (string file in Directory.GetFiles(run, "*.rep").Concat(Directory.GetFiles(Directory.GetDirectories(run, "*.asd")[0])))
        {
            File.Copy(file, folder[System.IO.Path.GetFileName(file)]);
        }

        if (set == 3 && !File.Exists(folder["E_order.txt"]))
        {
            File.Copy(ThirdPartyData.Reference("dataset-3-E_order.txt"), folder["E_order.txt"]);
        }

        if (!File.Exists(folder["order_high_SL_92PCTL.txt"]))
        {
            string options = File.ReadAllText(folder["options.def"]);
            File.WriteAllText(folder["options.def"], options.Replace("E_order_high", "~").Replace("order_high_SL_92PCTL", "order"));
        }
    }

    public string Path => folder.Path;

    public void Dispose() => folder.Dispose();
}
