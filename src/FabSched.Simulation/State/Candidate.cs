using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>A legal lot, which is one that an idle tool could start now, and how it fits the idle tools.</summary>
internal struct Candidate
{
    /// <summary>Everything that outranks a score, as one number. The lowest goes first.</summary>
    public long Tier;
    public double Score;
    public int Lot;
    public int Step;
    public int Rank;

    /// <summary>The tool that the lot would take.</summary>
    public int Tool;

    /// <summary>The least setup time over the idle tools that may take the lot.</summary>
    public float LeastSetupSeconds;

    /// <summary>How many of those need no change of setup.</summary>
    public int ReadyTools;

    /// <summary>The order of two lots with the same tier and score: the earlier due date, then the earlier release.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool WinsTie(in Lot lot, in Lot other) => lot.Due < other.Due || (lot.Due == other.Due && lot.Id < other.Id);

    public readonly bool Precedes(in Candidate other, in Slab<Lot> lots) =>
        Tier != other.Tier ? Tier < other.Tier : Score != other.Score ? Score < other.Score : WinsTie(lots[Lot], lots[other.Lot]);
}
