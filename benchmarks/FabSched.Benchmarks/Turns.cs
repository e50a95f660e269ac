using MathNet.Numerics.Statistics;

namespace FabSched.Benchmarks;

/// <summary>Times several runners in turn. A shared machine's speed drifts, so only times from one round are compared.</summary>
internal sealed class Turns
{
    /// <summary>By round and runner.</summary>
    private readonly double[][] seconds;

    /// <param name="rounds">Every other one runs backwards, so that no runner always follows the same one.</param>
    /// <param name="runners">Each is given the round, and returns its time.</param>
    public Turns(int rounds, IReadOnlyList<Func<int, double>> runners)
    {
        seconds = [.. Enumerable.Range(0, rounds).Select(_ => new double[runners.Count])];
        for (int round = 0; round < rounds; round++)
        {
            for (int turn = 0; turn < runners.Count; turn++)
            {
                int runner = round % 2 == 0 ? turn : runners.Count - 1 - turn;
                seconds[round][runner] = runners[runner](round);
            }
        }
    }

    public double Mean(int runner) => seconds.Average(round => round[runner]);

    public double Median(int runner) => seconds.Select(round => round[runner]).Median();

    /// <summary>The median of the rounds' ratios, and their quartiles.</summary>
    public string Ratio(int runner, int baseline)
    {
        double[] ratios = [.. seconds.Select(round => round[runner] / round[baseline])];
        return $"{ratios.Median():F2} ({ratios.LowerQuartile():F2} to {ratios.UpperQuartile():F2})";
    }
}
