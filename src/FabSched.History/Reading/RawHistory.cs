using FabSched.History.Records;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Reading;

/// <summary>A row of <c>events</c> other than a track-in, which begins a stay.</summary>
internal readonly record struct Transaction(double Time, int Lot, int Step, int Row, short Wafers, LotEvent Kind);

/// <summary>The rows as they were read: in any order, and some of them twice.</summary>
internal sealed class RawHistory
{
    public Names Lots { get; } = new("lots");

    public Names Products { get; } = new("products");

    public Names Steps { get; } = new("steps", StepLabels.Normalised);

    public Names Tools { get; } = new("tools");

    public Names Places { get; } = new("tool groups and areas");

    public Names Recipes { get; } = new("recipes");

    public Names Reticles { get; } = new("reticles");

    public Names Reasons { get; } = new("reasons");

    public Pile<Stay> Stays { get; } = new();

    public Pile<Transaction> Events { get; } = new();

    public List<(Hold Hold, int Row)> Holds { get; } = [];

    public List<(Outage Outage, int Row)> Outages { get; } = [];

    /// <summary>By tool: when it became productive or went on standby. Only that ends an outage, so no more is kept.</summary>
    public Dictionary<int, List<double>> UpTimes { get; } = [];

    /// <summary>How many rows put a tool in a group and an area.</summary>
    public Dictionary<(int Tool, int Group, int Area), int> Placements { get; } = [];

    public Origins Origins { get; } = new();

    public LeftOut LeftOut { get; } = new();

    public List<string> Warnings { get; } = [];

    public long Rows { get; set; }

    public bool RecordsHolds { get; set; }
}

/// <summary>Collects millions of items without the spare room and the copying of a list that doubles.</summary>
internal sealed class Pile<T>
{
    private const int BlockItems = 1 << 14;

    private readonly List<T[]> blocks = [];

    public int Count { get; private set; }

    public void Add(in T item)
    {
        if (Count % BlockItems == 0)
        {
            blocks.Add(new T[BlockItems]);
        }

        blocks[^1][Count++ % BlockItems] = item;
    }

    /// <summary>Hands the items over, each changed on the way, and is empty afterwards.</summary>
    public T[] Take(Func<T, T> change)
    {
        T[] items = GC.AllocateUninitializedArray<T>(Count);
        for (int index = 0; index < items.Length; index++)
        {
            items[index] = change(blocks[index / BlockItems][index % BlockItems]);
        }

        blocks.Clear();
        Count = 0;
        return items;
    }
}
