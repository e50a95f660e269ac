using FabSched.Simulation;

namespace FabSched.Studies.Fabs;

/// <summary>A fab's content under one of its names. A run keeps to it even if the name is given to another upload.</summary>
internal sealed record FabVersion(string Name, string Fingerprint)
{
    public static FabVersion Of(Fab fab) => new(fab.Name, fab.Fingerprint);
}
