using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Agents;

/// <summary>Lets the rule score the lots, and moves those that the agent picks to the front.</summary>
internal sealed class AgentScorer(Episodes episodes, AgentTask task, Floor floor, FeatureReader reader, Scorer? rule) : Scorer
{
    private readonly List<(Candidate Lot, int Index)> rivals = [];
    private readonly Candidate[] shown = new Candidate[task.Slots];

    public override void Notice(int lot) => rule?.Notice(lot);

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        rule?.Score(legal, contenders);
        for (int first = 0, end; first < contenders.Length; first = end)
        {
            int group = floor.Steps[legal[contenders[first]].Step].Group;
            for (end = first + 1; end < contenders.Length && floor.Steps[legal[contenders[end]].Step].Group == group;)
            {
                end++;
            }

            if (episodes.AsksAgent(group, floor.Now))
            {
                Decide(group, legal, contenders[first..end]);
            }
        }
    }

    private void Decide(int group, Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        ListRivals(legal, contenders);
        for (int picks = Picks(group); picks > 0; picks--)
        {
            int lots = Math.Min(rivals.Count, shown.Length);
            for (int slot = 0; slot < lots; slot++)
            {
                shown[slot] = rivals[slot].Lot;
            }

            // If the agent picks the rule's first lot, its score is unchanged. So always picking 0 gives exactly the rule's result.
            int picked = episodes.Ask(group, floor.Now, lots, reader.MeasureRows(shown.AsSpan(0, lots), task.Features));
            if (picked > 0)
            {
                legal[rivals[picked].Index].Score = Math.BitDecrement(rivals[0].Lot.Score);
            }

            rivals.RemoveAt(picked);
        }
    }

    /// <summary>The lots of the first tier, in the rule's order. Priority and setups have ruled out the others.</summary>
    private void ListRivals(ReadOnlySpan<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        rivals.Clear();
        foreach (int index in contenders)
        {
            rivals.Add((legal[index], index));
        }

        long tier = rivals.Min(rival => rival.Lot.Tier);
        rivals.RemoveAll(rival => rival.Lot.Tier != tier);
        rivals.Sort((one, other) => one.Index == other.Index ? 0 : one.Lot.Precedes(other.Lot, floor.Lots) ? -1 : 1);
    }

    /// <summary>
    /// How many lots the agent picks: one for a batch, or else one for each idle tool that has a choice. An idle tool that none of the lots
    /// may take does not count.
    /// </summary>
    private int Picks(int group)
    {
        if (floor.Tables.Groups[group].Batches || floor.Groups[group].IdleTools == 1 || rivals.Count == 1)
        {
            return rivals.Count > 1 ? 1 : 0;
        }

        int tools = floor.Tables.Groups[group] is { Dedicates: false, HasSetups: false }
            ? floor.Groups[group].IdleTools
            : rivals.DistinctBy(rival => rival.Lot.Tool).Count();
        return rivals.Count > tools ? tools : 0;
    }
}
