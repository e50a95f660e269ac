namespace FabSched.Learning;

/// <summary>How a policy turns the features of the waiting lots into scores.</summary>
public enum Architecture
{
    /// <summary>The paper's network: self-attention over all the lots that could start, then a small perceptron for each.</summary>
    Attention,

    /// <summary>A weighted sum of a lot's own features, which can be printed as a formula.</summary>
    Linear,
}
