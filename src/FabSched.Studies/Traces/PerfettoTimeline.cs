using System.Text.Json;

namespace FabSched.Studies.Traces;

/// <summary>
/// Writes the Trace Event JSON that Perfetto opens, with a tool group as a process and a tool as a thread. Perfetto drops
/// slices that overlap on a thread, so a tool that holds several lots at once gets as many lanes as it needs.
/// </summary>
internal sealed class PerfettoTimeline : IDisposable
{
    private const int FlushBytes = 1 << 16;

    private readonly Utf8JsonWriter json;
    private readonly Dictionary<string, int> processes = [];
    private readonly Dictionary<string, List<Lane>> lanesOfTool = [];
    private int lastId;

    public PerfettoTimeline(Stream stream)
    {
        json = new(stream);
        json.WriteStartObject();
        json.WriteStartArray("traceEvents");
    }

    public void Add(TracedOperation operation)
    {
        long start = Microseconds(operation.StartSeconds), end = Microseconds(operation.EndSeconds);
        Lane lane = FreeLane(operation, start);
        lane.FreeAt = end;

        BeginEvent("X", operation.Lot, lane.Process, lane.Thread);
        json.WriteNumber("ts", start);
        json.WriteNumber("dur", end - start);
        json.WriteStartObject("args");
        json.WriteString("step", operation.Step.Id);
        json.WriteString("stepName", operation.Step.Name);
        if (operation.Setup is not null)
        {
            json.WriteString("setup", operation.Setup);
            json.WriteNumber("setupSeconds", operation.SetupSeconds);
        }
        json.WriteEndObject();
        json.WriteEndObject();
        if (json.BytesPending > FlushBytes)
        {
            json.Flush();
        }
    }

    public void Dispose()
    {
        json.WriteEndArray();
        json.WriteEndObject();
        json.Dispose();
    }

    private Lane FreeLane(TracedOperation operation, long start)
    {
        if (!processes.TryGetValue(operation.ToolGroup, out int process))
        {
            processes[operation.ToolGroup] = process = ++lastId;
            WriteName("process_name", operation.ToolGroup, process, process);
        }
        if (!lanesOfTool.TryGetValue(operation.Tool, out List<Lane>? lanes))
        {
            lanesOfTool[operation.Tool] = lanes = [];
        }

        Lane? lane = lanes.Find(lane => lane.FreeAt <= start);
        if (lane is null)
        {
            lanes.Add(lane = new(process, ++lastId));
            WriteName("thread_name", lanes.Count == 1 ? operation.Tool : $"{operation.Tool} ({lanes.Count})", process, lane.Thread);
        }
        return lane;
    }

    private void WriteName(string kind, string name, int process, int thread)
    {
        BeginEvent("M", kind, process, thread);
        json.WriteStartObject("args");
        json.WriteString("name", name);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private void BeginEvent(string phase, string name, int process, int thread)
    {
        json.WriteStartObject();
        json.WriteString("ph", phase);
        json.WriteString("name", name);
        json.WriteNumber("pid", process);
        json.WriteNumber("tid", thread);
    }

    private static long Microseconds(double seconds) => (long)Math.Round(seconds * 1e6);

    private sealed record Lane(int Process, int Thread)
    {
        public long FreeAt { get; set; }
    }
}
