namespace FabSched.Learning.Training;

/// <summary>What a training over several cases knows of one.</summary>
/// <param name="Repeats">How many seeds each of its costs is the mean of.</param>
/// <param name="Reference">The starting policy's validation cost, which its costs are divided by. The first round sets it.</param>
/// <param name="MeanSquare">A running mean of the squared difference between the members of its pairs.</param>
internal sealed record CaseState(int Repeats, double Reference = 1, double? MeanSquare = null);

/// <summary>
/// Shares a training's rollouts out among its cases, and puts their costs on one scale, so that no fab dominates. The
/// invented fabs, if there are any, together make one last case.
/// </summary>
internal sealed class CaseMix(TrainingSettings settings)
{
    /// <summary>Its multiples, modulo 1, spread more evenly from 0 to 1 than those of any other number.</summary>
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>The weight of the newest generation in <see cref="CaseState.MeanSquare"/>.</summary>
    private const double Recency = 0.2;

    private const double UsualInventedShare = 0.75;
    private const int MostInventedValidations = 32;

    private readonly double[] weights = WithInvented(settings, [.. settings.Cases().Select(each => each.Weight)]);

    public int Count => weights.Length;

    /// <summary>A validation runs every case on every validation seed, and then some invented fabs that are not trained on.</summary>
    public int Validations => NamedValidations + Math.Min(MostInventedValidations, (settings.Invented + 3) / 4);

    private int NamedCases => Count - (settings.Invented > 0 ? 1 : 0);

    private int NamedValidations => settings.ValidationSeeds * NamedCases;

    /// <summary>The number of different seeds in a generation: one for each pair, or one for all.</summary>
    private int PairsPerRound => settings.SeedPerPair ? settings.Population / 2 : 1;

    public int CaseOfMember(int round, int member)
    {
        double point = (round * PairsPerRound + member / 2 % PairsPerRound) * GoldenRatio % 1 * weights.Sum();
        int index = 0;
        while (index < Count - 1 && (point -= weights[index]) >= 0)
        {
            index++;
        }

        return index;
    }

    public int CaseOfValidation(int validation) => validation < NamedValidations ? validation % NamedCases : NamedCases;

    /// <summary>Which of the validation seeds a rollout of the validation has.</summary>
    public int SeedOfValidation(int validation) => validation < NamedValidations ? validation / NamedCases : validation - NamedValidations;

    /// <summary>The number of a member's invented fab, if it has one. Pairs go through the pool in turn.</summary>
    public int? InventedOfMember(int round, int member) =>
        CaseOfMember(round, member) == NamedCases ? (round * PairsPerRound + member / 2 % PairsPerRound) % settings.Invented : null;

    public int? InventedOfValidation(int validation) =>
        validation < NamedValidations ? null : settings.Invented + SeedOfValidation(validation);

    public CaseState[] WithReferences(IReadOnlyList<CaseState> cases, double[] validations) =>
        [.. cases.Select((state, index) => state with { Reference = MeanOf(index, validations) is > 0 and double mean ? mean : 1 })];

    /// <summary>The weighted mean over the cases, which is 1 for the starting policy.</summary>
    public double ValidationCost(IReadOnlyList<CaseState> cases, double[] validations) =>
        cases.Select((state, index) => weights[index] * MeanOf(index, validations) / state.Reference).Sum() / weights.Sum();

    public double PopulationCost(IReadOnlyList<CaseState> cases, int round, double[] members) =>
        members.Select((cost, member) => cost / cases[CaseOfMember(round, member)].Reference).Average();

    /// <summary>
    /// Divides each pair's cost difference by the usual size of such differences in its case. A small fab's differences are larger and
    /// mostly noise. Without this, they would take all the highest and lowest ranks.
    /// </summary>
    public (CaseState[] Cases, double[] Differences) Standardise(IReadOnlyList<CaseState> cases, int round, double[] differences)
    {
        int[] caseOf = [.. differences.Select((_, member) => CaseOfMember(round, member))];
        ILookup<int, double> squares = caseOf.Zip(differences).ToLookup(member => member.First, member => member.Second * member.Second);
        CaseState[] next = [.. cases.Select((state, index) => squares.Contains(index) ? Learn(state, squares[index].Average()) : state)];
        return (next, [.. caseOf.Zip(differences, (index, gap) => gap == 0 ? 0 : gap / Math.Sqrt(next[index].MeanSquare!.Value))]);

        static CaseState Learn(CaseState state, double meanSquare) =>
            state with { MeanSquare = state.MeanSquare is { } old ? old + Recency * (meanSquare - old) : meanSquare };
    }

    private static double[] WithInvented(TrainingSettings settings, double[] named)
    {
        double share = settings.InventedShare ?? UsualInventedShare;
        return settings.Invented == 0 ? named : [.. named, named.Sum() * share / (1 - share)];
    }

    private double MeanOf(int index, double[] validations) => validations.Where((_, at) => CaseOfValidation(at) == index).Average();
}
