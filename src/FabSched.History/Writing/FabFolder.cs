using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;

namespace FabSched.History.Writing;

/// <summary>A fab's files, by name.</summary>
internal sealed class FabFolder(IEnumerable<KeyValuePair<string, byte[]>> files)
    : SortedDictionary<string, byte[]>(files.ToDictionary(), StringComparer.Ordinal)
{
    /// <summary>The file of that table, in whatever form it was saved.</summary>
    public string? Find(string table) => ContainsKey(table)
        ? table
        : Keys.FirstOrDefault(file => SourceFile.Stem(file).Equals(SourceFile.Stem(table), StringComparison.OrdinalIgnoreCase));

    public void Put(IEnumerable<DraftTable> tables)
    {
        foreach (DraftTable table in tables)
        {
            Remove(table.File);
            if (table.IsWritten)
            {
                Add(table.File, table.ToBytes());
            }
        }
    }
}
