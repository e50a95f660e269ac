using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Tests.Artifacts;

public sealed class FolderStoreTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Files_that_cannot_all_be_written_leave_the_earlier_ones_and_no_drafts()
    {
        FolderStore store = new(folder.Path);
        store.WriteTogether([("a.csv", [1]), ("b.csv", [1])]);

        Assert.Throws<IOException>(() => store.WriteTogether(UntilTheDiskIsFull()));

        Assert.Equal([folder["a.csv"], folder["b.csv"]], Directory.GetFiles(folder.Path).Order());
        Assert.Equal([1], File.ReadAllBytes(folder["a.csv"]));

        static IEnumerable<(string, byte[])> UntilTheDiskIsFull()
        {
            yield return ("a.csv", [2]);
            throw new IOException("No space left on device");
        }
    }
}
