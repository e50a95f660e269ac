using FabSched.Service.Api;
using FabSched.Service.Dashboard;
using FabSched.Service.Monitoring;
using FabSched.Service.Nightly;
using FabSched.Service.Orchestrations;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Studies.Artifacts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace FabSched.Service.Hosting;

/// <summary>The parts of the service, which are the same in every host.</summary>
internal static class ServiceComposition
{
    /// <summary>OpenTelemetry's own variable. Without it no exporter exists.</summary>
    public const string MetricsEndpointVariable = "OTEL_EXPORTER_OTLP_ENDPOINT";

    public static IServiceCollection AddFabSched(this IServiceCollection services, IArtifactStore store, ServiceSettings settings)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(store).AddSingleton(settings).AddLogging().AddMetrics().AddSingleton<ServiceMetrics>();
        services.AddSingleton<FabRegistry>().AddSingleton<PolicyRegistry>().AddSingleton<LoadedPolicies>().AddSingleton<DispatcherChoice>();
        services.AddSingleton<PolicyFit>().AddSingleton<LiveWarnings>().AddSingleton<FabMaps>().AddSingleton<HistoryRegistry>();
        services.AddSingleton<RunLedger>().AddSingleton<RunControl>().AddSingleton<RunCatalog>().AddSingleton<RunActivities>();
        services.AddSingleton<Deliveries>().AddSingleton<NightlyEvaluation>().AddSingleton<NightlyHistory>();
        services.AddSingleton<IRunKind, TrainingRuns>().AddSingleton<IRunKind, EvaluationRuns>();
        services.AddSingleton<IRunKind, ForecastRuns>().AddSingleton<IRunKind, CapacityRuns>().AddSingleton<IRunKind, ShiftRuns>();
        services.AddSingleton<IRunKind, FitRuns>().AddSingleton<IRunPublisher, FitRuns>().AddSingleton<IRunKind, BacktestRuns>();
        services.AddSingleton<NightlyBacktests>().AddSingleton<IRunPublisher, NightlyBacktests>();
        services.AddSingleton<IRunPublisher, TrainingRuns>().AddSingleton<IRunPublisher, NightlyHistory>();
        services.AddSingleton<Router>().AddSingleton<RunRoutes>()
            .AddSingleton<IRoutes, PolicyRoutes>()
            .AddSingleton<IRoutes, FabRoutes>()
            .AddSingleton<IRoutes, MapRoutes>()
            .AddSingleton<IRoutes, HistoryRoutes>()
            .AddSingleton<IRoutes, TrainingRoutes>()
            .AddSingleton<IRoutes, StudyRoutes>()
            .AddSingleton<IRoutes, NightlyRoutes>()
            .AddSingleton<IRoutes, DashboardRoutes>()
            .AddSingleton<IRoutes, FormRoutes>()
            .AddSingleton<IRoutes, SampleRoutes>()
            .AddSingleton<IRoutes, HealthRoutes>();

        if (!string.IsNullOrWhiteSpace(Environment.GetEnvironmentVariable(MetricsEndpointVariable)))
        {
            services.AddOpenTelemetry()
                .ConfigureResource(resource => resource.AddService("fabsched").AddEnvironmentVariableDetector())
                .WithMetrics(metrics => metrics.AddMeter(ServiceMetrics.MeterName, "System.Runtime").AddOtlpExporter());
        }
        return services;
    }
}
