using FabSched.Service.Refusals;
using FabSched.Simulation;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace FabSched.Service.Api;

/// <summary>An RFC 9457 problem document. <paramref name="Errors"/> has the messages by field, or for a fab by file.</summary>
internal sealed record Problem(string Type, string Title, int Status, string Detail, Dictionary<string, string[]>? Errors = null)
{
    public const string MediaType = "application/problem+json";

    public static Problem Of(int status, string detail) => new("about:blank", ReasonPhrases.GetReasonPhrase(status), status, detail);

    public static Problem Of(InputException refusal) => Of(StatusOf(refusal), refusal.Message) with
    {
        Errors = refusal switch
        {
            FabFileException files => files.Problems.GroupBy(problem => problem.File, problem => problem.ToString())
                .ToDictionary(file => file.Key, file => file.ToArray()),
            { Field: { } field } => new() { [field] = [refusal.Message] },
            _ => null,
        },
    };

    public Reply ToReply() => Reply.Json(this, Status) with { MediaType = MediaType };

    private static int StatusOf(InputException refusal) => (refusal as Refusal)?.Status ?? StatusCodes.Status400BadRequest;
}
