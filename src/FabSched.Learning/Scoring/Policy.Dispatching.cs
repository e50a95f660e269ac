using FabSched.Learning.Scoring;
using FabSched.Simulation;

namespace FabSched.Learning;

public sealed partial class Policy
{
    /// <summary>The policy as a dispatcher, to simulate or to compare with the rules.</summary>
    /// <param name="name">What it is called in results.</param>
    /// <exception cref="InputException">The policy reads a feature that this version cannot measure.</exception>
    public Dispatcher ToDispatcher(string name) => new PolicyDispatcher(name, this);
}
