using FabSched.Simulation;

namespace FabSched.Studies.Fabs;

/// <summary>A fab's name and content. A run keeps using that content, even if the name is given to another upload.</summary>
internal sealed record FabVersion(string Name, string Fingerprint)
{
    public static FabVersion Of(Fab fab) => new(fab.Name, fab.Fingerprint);
}
