using System.Text.RegularExpressions;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>
/// Sorts lots into lot types, each of one product and priority. A series of releases is a type of its own name. Single lots go
/// by the stem of theirs: <c>Lot_3_17</c> and <c>Init_Lot_3_17</c> are of type <c>Lot_3</c>.
/// </summary>
internal sealed partial class LotTypeGrouping(Catalog<ProductEntry> products)
{
    /// <summary>With more name stems than this for one product and priority, we treat the names as serial numbers.</summary>
    private const int MostStems = 16;

    private readonly OrderedDictionary<string, LotType> types = new(StringComparer.OrdinalIgnoreCase);

    public void DeclareIfSeries(Row row, LotRow lot)
    {
        if (lot.Releases > 1 && !types.TryAdd(lot.Name, new(lot.Name, lot.Product, lot.Priority)) && Matching(lot.Name, lot) is null)
        {
            row.Error("LOT", $"{Spelling.Quote(lot.Name)} is already the name of an order with another product or priority");
        }

        row.Limit(types.Count, FabLimits.LotTypes, "lot types");
    }

    /// <summary>Sets each lot's type, and returns the types.</summary>
    public List<LotType> Assign(List<LotRow> orders, List<LotRow> wip)
    {
        Group(orders, joinAnyOfItsKind: false);
        Group(wip, joinAnyOfItsKind: true);
        return [.. types.Values];
    }

    private void Group(List<LotRow> lots, bool joinAnyOfItsKind)
    {
        var firstOfKind = types.Values.Index().DistinctBy(type => Kind(type.Item))
            .ToDictionary(type => Kind(type.Item), type => type.Index);
        List<(LotRow Lot, string Stem)> untyped = [];
        foreach (LotRow lot in lots)
        {
            string stem = Stem(lot.Name);
            int? ofItsKind = joinAnyOfItsKind && firstOfKind.TryGetValue(Kind(lot), out int first) ? first : null;
            lot.LotType = Matching(lot.Name, lot) ?? Matching(stem, lot) ?? ofItsKind ?? -1;
            if (lot.LotType < 0)
            {
                untyped.Add((lot, stem));
            }
        }

        var groups = untyped.GroupBy(entry => Kind(entry.Lot)).SelectMany(ByStem).ToList();
        var kindsByStem = groups.CountBy(group => group.Stem, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var (stem, members) in groups)
        {
            int type = Add(Name(stem, members, stemIsShared: kindsByStem[stem] > 1), members[0]);
            members.ForEach(lot => lot.LotType = type);
        }
    }

    private static List<(string Stem, List<LotRow> Lots)> ByStem(IEnumerable<(LotRow Lot, string Stem)> kind) =>
        kind.Select(entry => entry.Stem).Distinct(StringComparer.OrdinalIgnoreCase).Skip(MostStems).Any()
            ? [("", [.. kind.Select(entry => entry.Lot)])]
            : [.. kind.GroupBy(entry => entry.Stem, entry => entry.Lot, StringComparer.OrdinalIgnoreCase)
                .Select(stem => (stem.Key, stem.ToList()))];

    private string Name(string stem, List<LotRow> lots, bool stemIsShared)
    {
        // If a lot is the only Lot_3, the 3 probably means its product, and is not a serial number.
        bool keepsItsName = lots.All(lot => lot.Name == lots[0].Name) && (stemIsShared || stem == "" || !char.IsAsciiDigit(stem[^1]));
        return keepsItsName ? lots[0].Name
            : stem != "" && !stemIsShared ? stem
            : $"{products[lots[0].Product].Product.Name}_priority_{lots[0].Priority}";
    }

    private int Add(string name, LotRow lot)
    {
        string free = name;
        while (!types.TryAdd(free, new(free, lot.Product, lot.Priority)) && Matching(free, lot) is null)
        {
            free = free == name ? $"{name}_{products[lot.Product].Product.Name}_priority_{lot.Priority}" : free + "_";
        }

        return types.IndexOf(free);
    }

    private int? Matching(string name, LotRow lot) =>
        types.TryGetValue(name, out LotType? type, out int index) && Kind(type) == Kind(lot) ? index : null;

    private static (int, int) Kind(LotRow lot) => (lot.Product, lot.Priority);

    private static (int, int) Kind(LotType type) => (type.Product, type.Priority);

    private static string Stem(string name) => Affixes().Replace(name, "");

    [GeneratedRegex(@"^Init_|[-_.# ]?[0-9]+$", RegexOptions.IgnoreCase)]
    private static partial Regex Affixes();
}
