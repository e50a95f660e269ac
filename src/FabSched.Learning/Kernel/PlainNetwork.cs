using FabSched.Learning.Network;
using FabSched.Simulation.Numerics;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Kernel;

/// <summary>A slow, plain version of a policy's scores, in double precision. The fast kernels are tested against it.</summary>
internal static class PlainNetwork
{
    /// <param name="policy">Of either architecture.</param>
    /// <param name="features">Raw values, one row for each lot.</param>
    /// <param name="areas">Each lot's index into the policy's areas; a linear policy ignores the values.</param>
    public static float[] Score(Policy policy, ReadOnlySpan<float> features, ReadOnlySpan<int> areas)
    {
        double[][] inputs = Inputs(policy.ByArea(), features, areas);
        if (policy.Architecture == Architecture.Linear)
        {
            return [.. inputs.Select(lot => (float)Dot(policy.Weights, lot))];
        }

        return [.. Attend(policy, inputs).Select(lot => (float)Perceptron(policy, lot))];
    }

    /// <summary>Each lot's normalised features, times its area's scales, plus its area's encoding.</summary>
    private static double[][] Inputs(Policy policy, ReadOnlySpan<float> features, ReadOnlySpan<int> areas)
    {
        int width = policy.Features.Count;
        double[][] inputs = new double[areas.Length][];
        for (int lot = 0; lot < inputs.Length; lot++)
        {
            inputs[lot] = new double[width];
            for (int feature = 0; feature < width; feature++)
            {
                double encoding = policy.Architecture == Architecture.Linear ? 0 : policy.Encoding[areas[lot] * width + feature];
                double scale = policy.AreaScales is [] ? 1 : policy.AreaScales[areas[lot] * width + feature];
                inputs[lot][feature] = scale * policy.Normalise(feature, features[lot * width + feature]) + encoding;
            }
        }

        return inputs;
    }

    private static IEnumerable<double[]> Attend(Policy policy, double[][] inputs)
    {
        NetworkLayout at = new(policy.Features.Count);
        float[] weights = policy.Weights;
        double[][] x = [.. inputs.Select(lot => Array.ConvertAll(lot, value => weights[at.Alpha] * value))];
        double[][] projected = [.. x.Select(lot => Multiply(weights.AsSpan(at.InProjection..at.OutProjection), lot))];
        for (int lot = 0; lot < x.Length; lot++)
        {
            double[] heads = [.. Enumerable.Range(0, Heads).SelectMany(head => Head(head, projected[lot], projected))];
            double[] attention = Multiply(weights.AsSpan(at.OutProjection..at.W1), heads);
            yield return [.. x[lot].Zip(attention, (own, others) => own + weights[at.Beta] * others)];
        }
    }

    /// <summary>The mean of all lots' values, weighted by how well their keys match one lot's query.</summary>
    private static IEnumerable<double> Head(int head, double[] own, double[][] all)
    {
        int query = head * HeadSize, key = query + AttentionSize, value = key + AttentionSize;
        IEnumerable<int> channels = Enumerable.Range(0, HeadSize);
        double[] logits = [.. all.Select(other => AttentionScale * channels.Sum(i => own[query + i] * other[key + i]))];
        double largest = logits.Max();
        double[] shares = Array.ConvertAll(logits, logit => PortableMath.Exp(logit - largest));
        return channels.Select(i => all.Zip(shares, (other, share) => share * other[value + i]).Sum() / shares.Sum());
    }

    private static double Perceptron(Policy policy, double[] y)
    {
        NetworkLayout at = new(policy.Features.Count);
        float[] weights = policy.Weights;
        return Dot(weights.AsSpan(at.W3), Layer(at.W2, at.B2, Layer(at.W1, at.B1, y)));

        double[] Layer(int matrix, int bias, double[] input) =>
            [.. Multiply(weights.AsSpan(matrix..bias), input).Select((sum, i) => PortableMath.Tanh(sum + weights[bias + i]))];
    }

    private static double[] Multiply(ReadOnlySpan<float> matrix, double[] vector)
    {
        double[] product = new double[matrix.Length / vector.Length];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = Dot(matrix[(row * vector.Length)..], vector);
        }

        return product;
    }

    private static double Dot(ReadOnlySpan<float> row, double[] vector)
    {
        double sum = 0;
        for (int i = 0; i < vector.Length; i++)
        {
            sum += row[i] * vector[i];
        }

        return sum;
    }
}
