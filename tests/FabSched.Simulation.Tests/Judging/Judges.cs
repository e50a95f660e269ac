using FabSched.Simulation.Judging;

namespace FabSched.Simulation.Tests.Judging;

/// <summary>Dispatchers with extreme answers, which test the limits that the engine enforces.</summary>
internal static class Judges
{
    public static Judge Always { get; } = new Fixed(1);

    public static Judge Never { get; } = new Fixed(-1);

    public static Dispatcher Fifo(Judge? wait = null, Judge? maintain = null) => Rules.Fifo.With("judged", wait, maintain);

    public static Dispatcher With(this Dispatcher order, string name, Judge? wait, Judge? maintain) =>
        order.With(name, new(decision => decision == Decision.Wait ? wait : decision == Decision.Maintain ? maintain : null));

    private sealed class Fixed(float score) : Judge
    {
        public override float Score(ReadOnlySpan<float> features, in Subject subject) => score;
    }
}

/// <summary>Says no, and keeps what it was shown.</summary>
internal sealed class Witness : Judge
{
    public List<float[]> Seen { get; } = [];

    public override float Score(ReadOnlySpan<float> features, in Subject subject)
    {
        Seen.Add(features.ToArray());
        return 0;
    }
}
