namespace FabSched.Service.Storage;

/// <summary>Storage failed, or did not answer in time, as opposed to a fault of ours.</summary>
internal sealed class StorageException(string message, Exception? cause = null) : IOException(message, cause);
