using System.Diagnostics.Metrics;
using FabSched.Studies.Stages;

namespace FabSched.Service.Monitoring;

/// <summary>The service's instruments. No tag holds a user's text, so the number of series is bounded.</summary>
internal sealed class ServiceMetrics
{
    public const string MeterName = "FabSched";

    private readonly Histogram<double> requestSeconds;
    private readonly Counter<long> tasks;
    private readonly Counter<double> workSeconds;
    private readonly Counter<long> runsEnded;
    private readonly Counter<long> policiesFlagged;
    private readonly Counter<long> modelsDrifted;

    public ServiceMetrics(IMeterFactory meters)
    {
        Meter meter = meters.Create(MeterName);
        InstrumentAdvice<double> buckets =
            new() { HistogramBucketBoundaries = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.025, 0.1, 0.5, 2, 10] };
        requestSeconds = meter.CreateHistogram("fabsched.request.duration", "s", "The time to answer a request.", tags: null, buckets);
        tasks = meter.CreateCounter<long>("fabsched.tasks", "{task}", "Warm-ups and rollouts run.");
        workSeconds = meter.CreateCounter<double>("fabsched.task.time", "s", "The time that they took.");
        runsEnded = meter.CreateCounter<long>("fabsched.runs.ended", "{run}", "Runs that completed or failed.");
        policiesFlagged = meter.CreateCounter<long>("fabsched.nightly.flagged", "{policy}", "Policies found worse than their baseline.");
        modelsDrifted = meter.CreateCounter<long>("fabsched.nightly.drifted", "{fab}", "Models found to have drifted from their history.");
    }

    public void RequestAnswered(string? method, string? route, int status, TimeSpan elapsed) =>
        requestSeconds.Record(elapsed.TotalSeconds, new("method", method), new("route", route), new("status", status));

    public void TasksRan(StageKind stage, int count, double seconds)
    {
        KeyValuePair<string, object?> tag = new("stage", stage.ToString());
        tasks.Add(count, tag);
        workSeconds.Add(seconds, tag);
    }

    public void RunEnded(string kind, string status) => runsEnded.Add(1, new("kind", kind), new("status", status));

    public void PolicyFlagged() => policiesFlagged.Add(1);

    public void ModelDrifted() => modelsDrifted.Add(1);
}
