using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Invention;

/// <summary>A step of an invented process. Each product whose route has its layer performs it.</summary>
/// <param name="Name">Unique in the process.</param>
/// <param name="Group">The group that performs it.</param>
/// <param name="Length">Its process time, over that of the group's usual step.</param>
internal sealed record StepSketch(string Name, GroupSketch Group, double Length)
{
    /// <summary>Picks one of the group's setups, and one of its recipes.</summary>
    public int Variant { get; init; }

    public double Chance { get; init; } = 1;

    /// <summary>The chance that a lot goes back to the step before.</summary>
    public double ReworkChance { get; init; }

    public double HoldChance { get; init; }

    public double ScrapChance { get; init; }

    /// <summary>The limit of the window that ends at the next step, over the usual wait there. It is 0 if there is no window.</summary>
    public double WindowInWaits { get; init; }

    /// <summary>Whether the next exposure on the same group must use the same tool.</summary>
    public bool Dedicates { get; init; }

    public bool NeedsReticle { get; init; }

    public int? Setup => Group.Setups > 0 ? Variant % Group.Setups : null;

    /// <summary>A product's exposures share a recipe, so that a dedicated tool may run them all.</summary>
    public int? RecipeFor(int product) => !Group.HasQualifications ? null : (Group.Area == Area.Litho ? product : Variant) % Group.Recipes;

    /// <summary>The cells that do not depend on the rest of the route.</summary>
    public DraftRow Row(int product, double variation)
    {
        double minutes = Length * Group.Minutes * (Group.Cascades ? 1.4 : 1);
        DraftRow row = new DraftRow().Set("DESC", Name).Set("STNFAM", Group.Name)
            .Set("PDIST", "lognormal").Set("PTIME", minutes).Set("PTIME2", variation * minutes).Set("PTUNITS", "min")
            .Set("SETUP", Setup is { } setup ? Group.SetupName(setup) : null)
            .Set("RECIPE", RecipeFor(product) is { } recipe ? Group.RecipeName(recipe) : null)
            .SetPercent("StepPercent", Chance < 1 ? Chance : null).SetPercent("SCRAP", ScrapChance).SetPercent("HOLD", HoldChance);
        if (HoldChance > 0)
        {
            row.Set("HOLDDIST", "lognormal").Set("HOLDTIME", 10).Set("HOLDTIME2", 14).Set("HOLDUNITS", "hr");
        }

        return Group.Cascades ? row.Set("BatchInterval", Length * Group.Minutes).Set("BatchIntUnits", "min") : row;
    }
}
