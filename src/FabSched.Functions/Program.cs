using FabSched.Functions;
using FabSched.Service.Hosting;
using FabSched.Service.Settings;
using FabSched.Service.Storage;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Azure.Functions.Worker.Core.FunctionMetadata;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

FunctionsApplicationBuilder builder = FunctionsApplication.CreateBuilder(args);
builder.ConfigureFunctionsWebApplication();
// Below warnings, ASP.NET logs query strings, which may hold a function key.
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
ServiceSettings settings = HostTimeout.Fit(ServiceSettings.Read(name => builder.Configuration[name]), builder.Configuration);
builder.Services.AddFabSched(BlobStore.In(HostStorage.Connect(name => builder.Configuration[name])), settings);
builder.Services.AddSingleton<IFunctionMetadataTransformer, NightlyTimer>();
await builder.Build().RunAsync();
