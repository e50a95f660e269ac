namespace FabSched.Studies.Artifacts;

/// <summary>Whole files under paths such as <c>checkpoints/000003.json</c>. A reader sees all of a write or none of it.</summary>
internal interface IArtifactStore
{
    /// <summary>The content, or null where there is no such file.</summary>
    Task<byte[]?> ReadAsync(string path);

    Task<bool> ExistsAsync(string path);

    Task WriteAsync(string path, byte[] content);

    /// <summary>Writes a file that does not exist yet. Of several writers that race, one is told true.</summary>
    Task<bool> TryCreateAsync(string path, byte[] content);

    Task DeleteAsync(string path);

    /// <summary>The names of the files and folders directly inside a folder, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListAsync(string folder);

    /// <summary>A folder of this store as a store of its own.</summary>
    IArtifactStore Within(string folder);
}
