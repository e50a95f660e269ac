using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>The fab's reticles. Their copies are numbered across the fab.</summary>
internal sealed class ReticleTable
{
    public ReticleTable(FabDefinition fab)
    {
        OfStep = [.. fab.Products.SelectMany(product => product.Steps).Select(step => step.Reticle ?? Step.None)];
        ILookup<int, int> steps = Enumerable.Range(0, OfStep.Length).ToLookup(step => OfStep[step]);
        Steps = [.. fab.Reticles.Select((_, reticle) => steps[reticle].ToArray())];
        int[] groupOfStep = [.. fab.Products.SelectMany(product => product.Steps).Select(step => step.ToolGroup)];
        HashSet<int> rivals = [.. Steps.Select(own => own.Select(step => groupOfStep[step]).Distinct().ToArray())
            .Where(groups => groups.Length > 1).SelectMany(groups => groups)];
        IsSharedBy = [.. fab.ToolGroups.Select((_, group) => rivals.Contains(group))];
        FirstCopy = new int[fab.Reticles.Count + 1];
        for (int reticle = 0; reticle < fab.Reticles.Count; reticle++)
        {
            FirstCopy[reticle + 1] = FirstCopy[reticle] + fab.Reticles[reticle].Copies;
        }
    }

    public int Count => Steps.Length;

    /// <summary>By step: the reticle that it needs, or none.</summary>
    public int[] OfStep { get; }

    /// <summary>By reticle: the steps that need it.</summary>
    public int[][] Steps { get; }

    /// <summary>By group: whether it needs a reticle that another group needs too.</summary>
    public bool[] IsSharedBy { get; }

    /// <summary>By reticle: the number of its first copy. One extra entry marks the end.</summary>
    public int[] FirstCopy { get; }
}
