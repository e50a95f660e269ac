using FabSched.History.Records;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Tracking;

/// <summary>Finds a history's products and steps in a model, by name. The model may be fitted or written by hand.</summary>
internal sealed class ModelNames
{
    private readonly FabHistory history;
    private readonly FabDefinition fab;
    private readonly int[] products;
    private readonly Dictionary<string, int>[] positions;

    public ModelNames(FabHistory history, FabDefinition fab)
    {
        (this.history, this.fab) = (history, fab);
        Dictionary<string, int> known =
            fab.Products.Index().ToDictionary(product => product.Item.Name, product => product.Index, StringComparer.OrdinalIgnoreCase);
        products = [.. history.Products.Select(name => known.GetValueOrDefault(name, Stay.Unknown))];
        positions =
        [
            .. fab.Products.Select(
                product => product.Steps.Index().ToDictionary(step => step.Item.Id, step => step.Index, StringComparer.OrdinalIgnoreCase)),
        ];
    }

    /// <summary>The model's product and the position in its route; null if the model lacks either.</summary>
    public (int Product, int Position)? Find(in Stay stay)
    {
        (int product, string label) = (products[stay.Product], history.Steps[stay.Step]);
        return product != Stay.Unknown
            && (positions[product].TryGetValue(label, out int position)
                || positions[product].TryGetValue(StepLabels.AsWord(label), out position))
            ? (product, position)
            : null;
    }

    public RouteStep? StepOf(in Stay stay) => Find(stay) is var (product, position) ? fab.Products[product].Steps[position] : null;
}
