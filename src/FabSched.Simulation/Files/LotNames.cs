using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>Makes lot names unique. A lot that the files list by name keeps that name.</summary>
internal sealed class LotNames
{
    private readonly Dictionary<string, (string File, int Line, bool IsInitial)> listed = new(StringComparer.OrdinalIgnoreCase);
    private bool hasWarned;

    /// <summary>
    /// A name that is twice in the WIP file is an error. In an order list it is only a warning, since a whole type may share a name.
    /// </summary>
    public void Check(Row row, LotRow lot)
    {
        bool isInitial = lot.Step is not null;
        if (!lot.IsOneLot || lot.Name == "" || listed.TryAdd(lot.Name, (row.Table.File, row.Line, isInitial)))
        {
            return;
        }

        var first = listed[lot.Name];
        string twice = $"the lot {Quote(lot.Name)} is already listed on line {first.Line}"
            + (first.File == row.Table.File ? "" : $" of {first.File}");
        if (isInitial && first.IsInitial && !row.Table.Log.ReadsAsFirstReleased)
        {
            row.Error("LOT", $"{twice}; remove or rename one of them");
        }
        else if (!hasWarned)
        {
            row.Warn("LOT", $"{twice}; rows that share a name count as different lots, and get #2, #3… after it");
            hasWarned = true;
        }

        if (isInitial && !first.IsInitial)
        {
            listed[lot.Name] = (row.Table.File, row.Line, true);
        }
    }

    /// <summary>Gives out names in this order: lots in the fab, single lots, and then repeating orders.</summary>
    public static void MakeUnique(List<LotRow> wip, List<LotRow> orders)
    {
        HashSet<string> taken = new(wip.Select(lot => lot.Name), StringComparer.OrdinalIgnoreCase);
        HashSet<string> written = new(wip.Concat(orders).Select(lot => lot.Name), StringComparer.OrdinalIgnoreCase);
        HashSet<string> numbered = new(written.Select(WithoutNumber).OfType<string>(), StringComparer.OrdinalIgnoreCase);
        Dictionary<string, int> copies = new(StringComparer.OrdinalIgnoreCase);
        foreach (LotRow lot in orders.OrderByDescending(lot => lot.IsOneLot))
        {
            while ((!lot.IsOneLot && numbered.Contains(lot.UniqueName))
                || (lot.UniqueName != lot.Name && written.Contains(lot.UniqueName))
                || !taken.Add(lot.UniqueName))
            {
                lot.UniqueName = $"{lot.Name}#{copies[lot.Name] = copies.GetValueOrDefault(lot.Name, 1) + 1}";
            }
        }
    }

    private static string? WithoutNumber(string name) =>
        name.AsSpan().TrimEnd("0123456789") is [.. var stem, '_'] && stem.Length + 1 < name.Length ? stem.ToString() : null;
}
