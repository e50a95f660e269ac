using System.Net;
using System.Security.Cryptography;
using System.Text;
using FabSched.Service.Refusals;
using FabSched.Simulation;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>Who may call <c>serve</c>. A key travels as a function key does, so that one client suits both hosts.</summary>
internal sealed class Access(string? apiKey)
{
    public const string KeyHeader = "x-functions-key";
    public const string KeyParameter = "code";

    private const string Bearer = "Bearer ";

    private readonly byte[]? keyHash = apiKey is null ? null : Hash(apiKey);

    /// <summary>Refuses an address that cannot be served, or that other machines could reach while there is no key.</summary>
    public void CheckAddress(string url)
    {
        BindingAddress address;
        try
        {
            address = BindingAddress.Parse(url);
        }
        catch (FormatException)
        {
            throw NotAnAddress(url);
        }

        if (address is not { Scheme: "http", PathBase: "", Port: >= 0 and <= IPEndPoint.MaxPort } or { Host: "localhost", Port: 0 })
        {
            throw NotAnAddress(url);
        }

        if (keyHash is null && !IsLoopback(address.Host))
        {
            throw new InputException(
                $"{url} is not a loopback address, so it needs an API key: set FABSCHED_API_KEY or pass --api-key.", "urls");
        }
    }

    /// <summary>Why the caller is kept out, or null if they may come in.</summary>
    public Refusal? Deny(HttpRequest request)
    {
        if (keyHash is not null)
        {
            return KeyOf(request) is { } key && CryptographicOperations.FixedTimeEquals(Hash(key), keyHash)
                ? null
                : new(StatusCodes.Status401Unauthorized, $"The API key is missing or wrong. Send it in the header {KeyHeader}.", KeyHeader);
        }

        // Any web page can make its visitor's browser call loopback, directly or through a name of its own that resolves there.
        bool isForeignPage = request.Headers.Origin is [{ } origin] && origin != $"{request.Scheme}://{request.Host}";
        return isForeignPage || !IsLoopback(request.Host.Host)
            ? new(StatusCodes.Status403Forbidden, "Without an API key, only loopback host names and this server's own pages are served.")
            : null;
    }

    private static string? KeyOf(HttpRequest request) =>
        request.Headers[KeyHeader].FirstOrDefault()
        ?? request.Headers["x-api-key"].FirstOrDefault()
        ?? request.Query[KeyParameter].FirstOrDefault()
        ?? request.Headers.Authorization.FirstOrDefault(value => value!.StartsWith(Bearer, StringComparison.Ordinal))?[Bearer.Length..];

    /// <summary>Kestrel binds any other host name to every interface, whatever the name resolves to.</summary>
    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? ip) && IPAddress.IsLoopback(ip));

    private static InputException NotAnAddress(string url) =>
        new($"--urls must be plain HTTP addresses such as http://127.0.0.1:7071, not '{url}'.", "urls");

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
