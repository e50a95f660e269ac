namespace FabSched.Simulation;

/// <summary>Input that cannot be used: a file, a setting or a request. The message names the place and the cause.</summary>
public class InputException : Exception
{
    /// <summary>Reports bad input.</summary>
    /// <param name="message">The whole story, readable on its own.</param>
    /// <param name="field">The setting or JSON field at fault, if it is one.</param>
    public InputException(string message, string? field = null) : base(message) => Field = field;

    /// <summary>The setting or JSON field at fault, such as <c>days</c> or <c>lots[3].step</c>.</summary>
    public string? Field { get; }
}
