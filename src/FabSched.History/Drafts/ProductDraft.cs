using FabSched.History.Samples;

namespace FabSched.History.Drafts;

/// <summary>A product, with its steps in the order of its route.</summary>
internal sealed class ProductDraft(string name)
{
    public string Name => name;

    public List<StepDraft> Steps { get; } = [];

    /// <summary>The first stay of each lot that was started within the history.</summary>
    public List<int> Starts { get; } = [];
}

/// <summary>A step of one product's route.</summary>
internal sealed class StepDraft(ProductDraft product, string label)
{
    public ProductDraft Product => product;

    /// <summary>As the route file has it.</summary>
    public string Label { get; set; } = label;

    public int Position { get; set; }

    public List<int> Stays { get; } = [];

    /// <summary>The median of its stays.</summary>
    public double UsualSeconds { get; set; }

    public GroupDraft Group { get; set; } = null!;

    public double Chance { get; set; } = 1;

    public (StepDraft Target, double Chance)? Rework { get; set; }

    /// <summary>The lots that left the fab here without finishing.</summary>
    public double LotsLost { get; set; }

    public double ScrapChance { get; set; }

    public double WaferLossChance { get; set; }

    /// <summary>The length of each hold after this step, and whether the history shows its end.</summary>
    public List<(double Seconds, bool HasEnded)> HoldsSeen { get; } = [];

    public (double Chance, RandomTime Time)? Hold { get; set; }

    /// <summary>
    /// On a tool of speed 1. Where the step goes <see cref="ByWafer"/>, it is for each wafer, or in a cascade for the first.
    /// </summary>
    public RandomTime Process { get; set; } = RandomTime.Constant(1);

    public bool ByWafer { get; set; }

    /// <summary>The cascading interval for each lot or wafer; 0 if the tool takes no other lot until this one is out.</summary>
    public double IntervalSeconds { get; set; }

    /// <summary>In wafers.</summary>
    public (int Least, int Most)? Batch { get; set; }

    /// <summary>Shared by the steps whose lots may share a batch.</summary>
    public string? BatchFamily { get; set; }

    public SetupDraft? Setup { get; set; }

    public RecipeDraft? Recipe { get; set; }

    public string? Reticle { get; set; }

    /// <summary>The later step that must run on the same tool.</summary>
    public StepDraft? Dedicates { get; set; }

    public bool IsDedicated { get; set; }

    public override string ToString() => $"{product.Name} {Label}";
}
