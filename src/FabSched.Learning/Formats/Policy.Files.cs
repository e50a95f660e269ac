using FabSched.Learning.Formats;
using FabSched.Learning.Policies;
using FabSched.Simulation;

namespace FabSched.Learning;

public sealed partial class Policy
{
    /// <summary>Reads a policy file.</summary>
    /// <exception cref="InputException">The file is missing, too large or not a policy.</exception>
    public static Policy Load(string path) => Parse(BoundedFile.Read(path, PolicyLimits.FileBytes), path);

    /// <summary>Reads the content of a policy file. Errors call it <paramref name="sourceName"/>.</summary>
    /// <exception cref="InputException">The content is too large or not a policy.</exception>
    public static Policy Parse(ReadOnlySpan<byte> json, string sourceName) => PolicyFile.Parse(json, sourceName);

    /// <summary>The policy file, in UTF-8. Equal policies give equal bytes, and every number reads back exactly.</summary>
    public byte[] ToJson() => PolicyFile.Write(this);
}
