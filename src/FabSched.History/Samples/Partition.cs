namespace FabSched.History.Samples;

/// <summary>Disjoint sets (union-find): each item starts alone, and sets can be joined.</summary>
internal sealed class Partition<T>
    where T : notnull
{
    private readonly Dictionary<T, T> parents = [];

    /// <summary>The member that stands for a thing's set.</summary>
    public T Find(T thing) => parents.TryGetValue(thing, out T? parent) ? parents[thing] = Find(parent) : thing;

    /// <summary>False if they were in one set already.</summary>
    public bool Join(T first, T second)
    {
        (first, second) = (Find(first), Find(second));
        return !first.Equals(second) && parents.TryAdd(second, first);
    }
}
