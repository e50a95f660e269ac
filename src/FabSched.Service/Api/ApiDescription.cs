using System.Text;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.OpenApi;

namespace FabSched.Service.Api;

/// <summary>OpenAPI 3.1, made from the routes and from the records that their handlers read and write, so that it cannot drift.</summary>
internal sealed class ApiDescription
{
    private const string KeyScheme = "key";

    private readonly OpenApiDocument document = new()
    {
        Info = new() { Title = "FabSched", Version = typeof(Route).Assembly.GetName().Version!.ToString(3) },
        Servers = [new() { Url = "/api" }],
    };

    private ApiDescription(IEnumerable<Route> routes)
    {
        OpenApiSecurityScheme key = new() { Type = SecuritySchemeType.ApiKey, In = ParameterLocation.Header, Name = Access.KeyHeader };
        document.AddComponent(KeyScheme, key);
        document.Security = [new() { [new(KeyScheme, document)] = [] }];
        foreach (IGrouping<string, Route> path in routes.GroupBy(PathOf))
        {
            document.Paths[path.Key] =
                new OpenApiPathItem { Operations = path.ToDictionary(route => new HttpMethod(route.Method), Operation) };
        }
    }

    public static byte[] ToJson(IEnumerable<Route> routes)
    {
        using StringWriter text = new();
        new ApiDescription(routes).document.SerializeAsV31(new OpenApiJsonWriter(text, new OpenApiJsonWriterSettings { Terse = true }));
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <summary>OpenAPI has no marks for optional and catch-all segments.</summary>
    private static string PathOf(Route route) => "/" + route.Template.Replace("*", "").Replace("?", "");

    private static OpenApiParameter Parameter(string name, ParameterLocation place, string description) => new()
    {
        Name = name,
        In = place,
        Description = description,
        Required = place == ParameterLocation.Path,
        Schema = new OpenApiSchema { Type = JsonSchemaType.String },
    };

    private OpenApiOperation Operation(Route route)
    {
        OpenApiResponses responses = [];
        foreach (int status in route.Statuses)
        {
            responses[$"{status}"] = Response(ReasonPhrases.GetReasonPhrase(status), route.Gives);
        }

        responses["default"] = Response("A problem document that names the cause.", [new(Problem.MediaType, typeof(Problem))]);
        string limit = $"At most {route.BodyBytes:N0} bytes.";
        return new()
        {
            Summary = route.Summary,
            Parameters =
            [
                .. TemplateParser.Parse(route.Template).Parameters
                    .Select(part => Parameter(part.Name!, ParameterLocation.Path, $"The {part.Name}.")),
                .. route.Query.Select(query => Parameter(query.Name, ParameterLocation.Query, query.Meaning)),
            ],
            RequestBody = route.Takes is { } content
                ? new OpenApiRequestBody { Description = limit, Required = true, Content = Media([content]) }
                : null,
            Responses = responses,
            Security = route.IsOpen ? [] : null,
        };
    }

    private OpenApiResponse Response(string description, IEnumerable<Content> contents) =>
        new() { Description = description, Content = Media(contents) };

    private Dictionary<string, OpenApiMediaType> Media(IEnumerable<Content> contents) => contents.ToDictionary(
        content => content.MediaType, content => new OpenApiMediaType { Schema = content.Shapes is [] ? null : Reference(content.Shapes) });

    private OpenApiSchemaReference Reference(Type[] shapes)
    {
        string name = BodySchemas.NameOf(shapes[0]);
        if (document.Components?.Schemas?.ContainsKey(name) != true)
        {
            document.AddComponent(name, BodySchemas.Of(shapes, document));
        }
        return new(name, document);
    }
}
