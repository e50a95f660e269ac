using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>A product while the fab is read. Its route is null if that could not be read.</summary>
internal sealed record ProductEntry(int Index, Product Product, Route? Route)
{
    /// <summary>The allowance of its lots that have no due date of their own.</summary>
    public double? LeadSeconds { get; init; }
}

/// <summary>Reads the products, and each route file that they name, once.</summary>
internal sealed class ProductReader(FabFiles tables, StepReader steps)
{
    private readonly Dictionary<SourceFile, Catalog<Route>> routeFiles = [];
    private readonly HashSet<Route> usedRoutes = [];
    private readonly HashSet<string> routeNames = new(StringComparer.OrdinalIgnoreCase);
    private readonly NamePool families = new();
    private int stepsInFiles;

    public Catalog<ProductEntry> Read()
    {
        TableSet files = tables.Open(Schemas.Parts, required: true);
        Catalog<ProductEntry> products = files.Catalog<ProductEntry>("product");
        int stepsInProducts = 0;
        foreach (Row row in files.Rows())
        {
            row.Require("PART", "ROUTEFILE");
            Route? route = FindRoute(row);
            if (row.Name("PART") is { } name)
            {
                Product product = new(name, families.Read(row, "PARTFAM") ?? families.Add(name), route?.Name ?? "", route?.Steps ?? []);
                products.Add(row, "PART", name, new(products.Count, product, route) { LeadSeconds = row.Seconds("DFLTLD", "DFLTLDU") });
                row.Limit(products.Count, FabLimits.Products, "products");
                row.Limit(stepsInProducts += product.Steps.Count, FabLimits.Steps, "steps over all its products");
            }
        }

        if (files.IsSound && products.Count == 0)
        {
            tables.Log.Error(new(files.Name, null, null, "it lists no products"));
            products.IsIncomplete = true;
        }

        foreach (Route route in routeFiles.Values.SelectMany(file => file.Items).Except(usedRoutes))
        {
            route.FirstRow.Warn("ROUTE", $"no product follows the route {Quote(route.Name)}, so its steps are not used");
        }

        return products;
    }

    private Route? FindRoute(Row part)
    {
        if (part.Name("ROUTEFILE") is not { } name)
        {
            return null;
        }

        if (tables.Source.Find(name) is not { } file)
        {
            part.Error("ROUTEFILE", $"the file {Quote(name)} is missing{tables.Source.Hint(name)}");
            return null;
        }

        Catalog<Route> routes = routeFiles.GetValueOrDefault(file) ?? (routeFiles[file] = ReadRoutes(file));
        if (routes.Count > 1 && !part.Has("ROUTE"))
        {
            part.Error("ROUTE", $"{file.Label} holds {routes.Count} routes, so one must be named here");
        }

        Route? route = routes.Count == 1 && !(part.Has("ROUTE") && routes[0].FirstRow.Has("ROUTE"))
            ? routes[0]
            : routes.Find(part, "ROUTE");
        usedRoutes.UnionWith(route is null ? [] : [route]);
        return route;
    }

    /// <summary>A file may hold several routes. A blank <c>ROUTE</c> continues the one above.</summary>
    private Catalog<Route> ReadRoutes(SourceFile file)
    {
        Table table = tables.Open(file, Schemas.Route);
        OrderedDictionary<string, List<Row>> rowsByRoute = new(StringComparer.OrdinalIgnoreCase);
        string current = Path.GetFileNameWithoutExtension(file.Name);
        foreach (Row row in table.Rows())
        {
            row.Limit(++stepsInFiles, FabLimits.Steps, "steps");
            current = row.Name("ROUTE") ?? current;
            rowsByRoute.TryAdd(current, []);
            rowsByRoute[current].Add(row);
        }

        if (table.IsSound && rowsByRoute.Count == 0)
        {
            tables.Log.Error(new(table.File, null, null, "it lists no steps"));
        }

        Catalog<Route> routes = new("route", table.File) { IsIncomplete = rowsByRoute.Count == 0 };
        foreach (var (name, rows) in rowsByRoute)
        {
            // Batches form by route name, so two files' routes must not share one.
            routes.Add(rows[0], "ROUTE", name, new(routeNames.Add(name) ? name : $"{name} ({file.Name})", rows, steps));
        }

        return routes;
    }
}
