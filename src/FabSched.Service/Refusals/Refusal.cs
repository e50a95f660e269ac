using FabSched.Simulation;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Refusals;

/// <summary>Bad input with an HTTP status of its own. Any other <see cref="InputException"/> is a 400.</summary>
internal sealed class Refusal(int status, string message, string? field = null) : InputException(message, field)
{
    public int Status => status;

    public static Refusal Invalid(string message, string field) => new(StatusCodes.Status400BadRequest, message, field);

    public static Refusal NotFound(string message, string? field = null) => new(StatusCodes.Status404NotFound, message, field);

    public static Refusal Conflict(string message, string field) => new(StatusCodes.Status409Conflict, message, field);

    public static Refusal TooMany(string message) => new(StatusCodes.Status429TooManyRequests, message);
}
