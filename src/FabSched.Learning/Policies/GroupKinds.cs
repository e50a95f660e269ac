using System.Runtime.CompilerServices;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using MathNet.Numerics.LinearAlgebra;

namespace FabSched.Learning.Policies;

/// <summary>
/// Describes a tool group by its properties instead of its area's name, so that a network fits a fab that it has never seen.
/// A group's kind is the set of its properties. The kind's number has one bit for each property, the first being the lowest.
/// </summary>
internal static class GroupKinds
{
    private const double BusyLoadPercent = 85;
    private const int FewTools = 3;

    /// <summary>Gives a property that no sampled group has a row of zeros.</summary>
    private const double Ridge = 1e-3;

    private static readonly (string Name, Func<Facts, bool> Holds)[] Tests =
    [
        ("batches", group => group.Steps.Any(step => step.BatchMaximumWafers > 0)),
        ("setups", group => group.Steps.Any(step => step.Setup is not null)),
        ("dedicates", group => group.Steps.Any(step => step.DedicatesStep is not null)),
        ("restricted", group => group.Steps.Any(step => step.Recipe is not null || step.Reticle is not null)),
        ("busy", group => group.LoadPercent >= BusyLoadPercent),
        ("small", group => group.Tools <= FewTools),
    ];

    private static readonly ConditionalWeakTable<Fab, int[]> Known = [];

    /// <summary>Policy files depend on these names and on their order.</summary>
    public static IReadOnlyList<string> Properties { get; } = [.. Tests.Select(test => test.Name)];

    /// <summary>By kind, such as <c>batches+busy</c>.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "plain",
        .. Enumerable.Range(1, (1 << Tests.Length) - 1).Select(kind => string.Join('+', Properties.Where((_, at) => Has(kind, at)))),
    ];

    /// <summary>The kind of each of a fab's tool groups. The array is shared, so do not change it.</summary>
    public static int[] Of(Fab fab) => Known.GetValue(fab, _ =>
    {
        ILookup<int, RouteStep> steps = fab.Definition.Products.SelectMany(product => product.Steps).ToLookup(step => step.ToolGroup);
        return
        [
            .. new PlannedLoad(fab.Definition).ToolGroups
                .Select((load, group) => new Facts(steps[group], fab.Definition.ToolGroups[group].Tools, load.LoadPercent))
                .Select(group => Tests.Select((test, at) => test.Holds(group) ? 1 << at : 0).Sum()),
        ];
    });

    /// <summary>Turns a row for each property into a row for each kind. Each property adds its difference from the neutral value.</summary>
    public static float[] ByKind(float[] byProperty, float neutral)
    {
        int width = byProperty.Length / Properties.Count;
        return
        [
            .. from kind in Enumerable.Range(0, Names.Count)
               from column in Enumerable.Range(0, width)
               select neutral + Properties.Select((_, at) => Has(kind, at) ? byProperty[at * width + column] - neutral : 0).Sum(),
        ];
    }

    /// <summary>The rows for each property whose sums come closest to the given rows of some kinds, by least squares.</summary>
    public static float[] ByProperty(int[] kinds, float[] byKind)
    {
        int width = byKind.Length / kinds.Length, count = Properties.Count;
        Matrix<double> normal = Matrix<double>.Build.Dense(
            count, count, (one, other) => kinds.Count(kind => Has(kind, one) && Has(kind, other)) + (one == other ? Ridge : 0));
        Matrix<double> sums = Matrix<double>.Build.Dense(
            count, width, (at, column) => kinds.Select((kind, row) => Has(kind, at) ? byKind[row * width + column] : 0.0).Sum());
        return [.. normal.Cholesky().Solve(sums).ToRowMajorArray().Select(value => (float)value)];
    }

    private static bool Has(int kind, int property) => (kind >> property & 1) == 1;

    private sealed record Facts(IEnumerable<RouteStep> Steps, int Tools, double LoadPercent);
}
