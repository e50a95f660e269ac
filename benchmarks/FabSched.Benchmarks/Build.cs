using System.Reflection;
using System.Runtime.Loader;

namespace FabSched.Benchmarks;

/// <summary>The libraries of any build of FabSched, loaded beside this one and called through their public API.</summary>
internal sealed class Build(string folder) : AssemblyLoadContext
{
    private dynamic simulator = null!, snapshot = null!;

    /// <summary>Of the last rollout.</summary>
    public (long Jobs, double FlowCost) Outcome => (simulator.Decisions, simulator.Result().FlowCost);

    /// <summary>Loads a fab and warms it up.</summary>
    public void Open(string fabFolder, string modelName, double window, double warmUpDays)
    {
        object fab = Call("Simulation.Fab", "Load", fabFolder)!;

        // This is what `with` compiles to.
        object named = Call("Simulation.SimulationModel", "Named", modelName)!;
        object model = named.GetType().GetMethod("<Clone>$")!.Invoke(named, null)!;
        model.GetType().GetProperty("MaintenanceWindow")!.SetValue(model, window);
        snapshot = Call("Simulation.Snapshot", "WarmUp", fab, model, warmUpDays, 1L, CancellationToken.None)!;
        simulator = Activator.CreateInstance(TypeOf("Simulation.Simulator"), fab, model)!;
    }

    /// <summary>Null unless the build ships a policy of this name.</summary>
    public byte[]? ShippedJson(string name) => ((dynamic?)Call("Learning.ShippedPolicies", "Find", name))?.ToJson();

    /// <summary>A policy file, a built-in rule, or else the text of a typed rule.</summary>
    public object Dispatcher(string text) => File.Exists(text)
        ? ((dynamic)Call("Learning.Policy", "Load", text)!).ToDispatcher("policy")
        : Call("Simulation.Rules", "Find", text) ?? ((dynamic)Call("Learning.TypedRule", "Parse", text, "rule")!).ToDispatcher("rule");

    public double CpuSeconds(object dispatcher, long seed, double days)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        simulator.Restore(snapshot, (dynamic)dispatcher, seed);
        simulator.Run(days, CancellationToken.None);
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    protected override Assembly? Load(AssemblyName assemblyName) =>
        Path.Combine(folder, $"{assemblyName.Name}.dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;

    private Type TypeOf(string name) =>
        LoadFromAssemblyName(new($"FabSched.{name.Split('.')[0]}")).GetType($"FabSched.{name}", throwOnError: true)!;

    private object? Call(string type, string method, params object[] arguments) =>
        TypeOf(type).GetMethod(method, [.. arguments.Select(argument => argument.GetType())])!.Invoke(null, arguments);
}
