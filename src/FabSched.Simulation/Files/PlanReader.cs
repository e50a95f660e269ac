using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>Orders that take the place of a fab's own. Their times are on the fab's clock.</summary>
/// <param name="LotTypes">The fab's own, and then those that only the plan has.</param>
/// <param name="Orders">In the order of the file.</param>
/// <param name="Warnings">What was doubtful in the file.</param>
internal sealed record OrderPlan(IReadOnlyList<LotType> LotTypes, IReadOnlyList<Order> Orders, IReadOnlyList<string> Warnings);

/// <summary>Reads a starts plan in the layout of <c>order.txt</c>, for a fab that is already read.</summary>
internal static class PlanReader
{
    /// <exception cref="FabFileException">The file cannot be used; it lists every problem.</exception>
    public static OrderPlan Read(string name, byte[] content, FabDefinition fab)
    {
        ProblemLog log = new(name);
        using Package package = new(name, [SourceFile.Of(Schemas.Orders.File, content) with { Label = name }]);
        Catalog<ProductEntry> products = new("product", "the fab");
        foreach ((int index, Product product) in fab.Products.Index())
        {
            products.Add(product.Name, new(index, product, Route: null) { LeadSeconds = fab.UsualOrder(index)?.AllowanceSeconds });
        }

        OrderReader reader = new(new(new(package, log), log), products, fab.TimeZone is null ? null : fab.Zone) { IsPlan = true };
        FabDefinition read = reader.AddTo(fab);
        log.ThrowIfErrors();

        List<LotType> types = [.. fab.LotTypes];
        int[] numbers = [.. read.LotTypes.Select(type => NumberOf(type, types))];
        double shift = (read.Start - fab.Start).TotalSeconds;
        return new(
            types,
            [.. read.Orders.Select(order => order with { LotType = numbers[order.LotType], StartSeconds = order.StartSeconds + shift })],
            [.. log.Warnings.Select(warning => $"{warning}")]);
    }

    /// <summary>The fab's type of that name, or else its first of that product and priority, or else a new one.</summary>
    private static int NumberOf(LotType type, List<LotType> types)
    {
        int number = types.IndexOf(type) is >= 0 and var same ? same : types.FindIndex(own => own with { Name = type.Name } == type);
        if (number < 0)
        {
            types.Add(type);
        }

        return number < 0 ? types.Count - 1 : number;
    }
}
