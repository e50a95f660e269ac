using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>
/// Follows the allocator as it gives out tools, and then says why each legal lot starts or waits. A lot is compared only with one that
/// wanted the same tool, and as things stood at that moment. An earlier start may have taken the tool that had its setup.
/// </summary>
internal sealed class Choices(Floor floor, Queues queues, Obstacles obstacles, WaitWatch waits)
{
    /// <summary>By lot: the last choice at which it was legal, how it stood there, and whether the tool could have taken it.</summary>
    private readonly Dictionary<int, (Choice Choice, Candidate Lot, bool IsRival)> last = [];
    private Choice current = null!;

    /// <summary>See <see cref="Observer.OnChoice"/>.</summary>
    public void Note(ReadOnlySpan<Candidate> lots, in Candidate first)
    {
        current = new(first, floor.Groups[floor.Steps[first.Step].Group].IdleTools);
        foreach (Candidate lot in lots)
        {
            bool isRival = lot.Lot != first.Lot && obstacles.Takes(first.Tool, lot.Lot);
            last[lot.Lot] = (current, lot, isRival);
            if (isRival)
            {
                current.Rivals.Add(lot);
            }
        }
    }

    /// <summary>The lots that start on the last choice. Returns the one that leads them.</summary>
    public int Start(int[] lots)
    {
        current.Started = lots;
        return current.Leader.Lot;
    }

    /// <summary>Call it after the decision, for a lot that was legal.</summary>
    public (Tier Tier, string Why) Explain(int slot, Contest contest)
    {
        // A start in another group may have taken its reticle before its own group's first choice.
        (Choice? choice, Candidate lot, bool isRival) = last.GetValueOrDefault(slot);
        return choice is null ? (Tier.Alone, obstacles.Now(slot))
            : slot == choice.Leader.Lot && choice.Started is not [] ? Leads(choice, contest)
            : choice.Started.Contains(slot) ? Joins(lot, choice, contest)
            : lot.Tier >= Tiers.Blocked ? (Tier.Wait, $"Made to wait: {waits.Why(slot)}")
            : !isRival ? (Tier.Alone, obstacles.Now(slot))
            : ArePartners(lot, choice.Leader) ? IsLeftOut(lot, choice, contest)
            : Loses(lot, choice, contest);
    }

    /// <summary>Partners share their leader's setup, so only their rank counts.</summary>
    private Candidate AsPartner(Candidate lot) => lot with { Tier = queues.TiersOf(floor.Steps[lot.Step].Group).Of(lot.Rank) };

    private (Tier, string) Leads(Choice choice, Contest contest)
    {
        (Candidate lot, string tool) = (choice.Leader, floor.ToolName(choice.Leader.Tool));
        string starts = $"{Name(lot)} gets {tool}{(choice.Started.Length > 1 ? $" for a batch of {choice.Started.Length}" : "")}";
        Candidate[] waiting = [.. choice.Rivals.Where(IsWaiting)], free = [.. waiting.Where(rival => rival.Tier < Tiers.Blocked)];
        if (free is [])
        {
            return waiting is []
                ? (Tier.Alone, $"{starts}, and no lot that could use this tool now is left waiting.")
                : (Tier.Wait, $"{starts} because {List([.. waiting.Select(Name)])} {(waiting.Length > 1 ? "are" : "is")} made to wait.");
        }

        Candidate next = InOrder(free).First();
        (Tier tier, string cause) = contest.Between(lot, next);
        return (tier, $"{starts} before {Name(next)} {cause}.");
    }

    private (Tier, string) Joins(Candidate lot, Choice choice, Contest contest)
    {
        string joins = $"{Name(lot)} joins the batch of {Name(choice.Leader)} on {floor.ToolName(choice.Leader.Tool)}";
        Candidate own = AsPartner(lot);
        foreach (Candidate next in InOrder(PartnersOf(choice).Where(other => IsWaiting(other) && own.Precedes(other, floor.Lots))).Take(1))
        {
            (Tier tier, string cause) = contest.Between(own, next);
            return (tier, $"{joins} before {Name(next)} {cause}.");
        }

        return (Tier.Alone, $"{joins}, which has room for it.");
    }

    private (Tier, string) IsLeftOut(Candidate lot, Choice choice, Contest contest)
    {
        string batch = $"the batch on {floor.ToolName(choice.Leader.Tool)}";
        Candidate own = AsPartner(lot);
        IEnumerable<Candidate> members = InOrder(PartnersOf(choice).Where(other => choice.Started.Contains(other.Lot)));
        Candidate[] ahead = [.. members.Where(member => member.Precedes(own, floor.Lots))];
        (Tier tier, string cause) = ahead is [.., var member] ? contest.Between(own, member) : contest.Between(lot, choice.Leader);
        string winner = Name(ahead.LastOrDefault(choice.Leader));
        return (tier, $"{Name(lot)} does not fit into {batch}, and comes after {winner} {cause}.");
    }

    private (Tier, string) Loses(Candidate lot, Choice choice, Contest contest)
    {
        (Tier tier, string cause) = contest.Between(lot, choice.Leader);
        string tool = floor.ToolName(choice.Leader.Tool);
        int reticle = floor.Tables.Reticles.OfStep[lot.Step];
        string loses = reticle != Step.None && reticle == floor.Tables.Reticles.OfStep[choice.Leader.Step] && choice.IdleTools > 1
            ? $"loses {tool} and the reticle {floor.Tables.Fab.Definition.Reticles[reticle].Name}"
            : floor.DedicatedTool(lot.Lot, floor.Steps[lot.Step]) != Tool.None ? $"is dedicated to {tool}, and loses it"
            : choice.IdleTools > 1 ? $"can use no other idle tool, and loses {tool}"
            : $"loses {tool}";
        return (tier, $"{Name(lot)} {loses} to {Name(choice.Leader)} {cause}.");
    }

    public IEnumerable<Candidate> InOrder(IEnumerable<Candidate> lots) => lots.Order(
        Comparer<Candidate>.Create((one, other) => one.Lot == other.Lot ? 0 : one.Precedes(other, floor.Lots) ? -1 : 1));

    private bool IsWaiting(Candidate lot) => floor.Lots[lot.Lot].Phase == LotPhase.Waiting;

    private bool ArePartners(Candidate lot, Candidate other) =>
        floor.Steps[lot.Step].Batches && floor.Steps[lot.Step].BatchKey == floor.Steps[other.Step].BatchKey;

    private IEnumerable<Candidate> PartnersOf(Choice choice) =>
        choice.Rivals.Where(lot => ArePartners(lot, choice.Leader)).Select(AsPartner);

    private string Name(Candidate lot) => floor.NameOf(floor.Lots[lot.Lot]);

    /// <summary>A group's first lot, the other lots that its tool could take, and those that the tool took.</summary>
    private sealed record Choice(Candidate Leader, int IdleTools)
    {
        public List<Candidate> Rivals { get; } = [];

        public int[] Started { get; set; } = [];
    }
}
