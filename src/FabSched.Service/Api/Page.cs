using FabSched.Service.Settings;

namespace FabSched.Service.Api;

/// <summary>Part of a list. Where there is more, <paramref name="Next"/> is what to pass as <c>after</c>.</summary>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next = null);

internal static class Page
{
    public static readonly (string, string) After = ("after", "The value of `next` on the page before.");

    /// <summary>The names on the page that a call asks for.</summary>
    public static Page<string> Of(ApiCall call, IEnumerable<string> names)
    {
        string[] rest = [.. call.Query("after") is { } after ? names.SkipWhile(name => name != after).Skip(1) : names];
        return rest.Length > ServiceLimits.PageItems ? new(rest[..ServiceLimits.PageItems], rest[ServiceLimits.PageItems - 1]) : new(rest);
    }

    /// <summary>Describes one page of <paramref name="names"/>, leaving out any that has no description yet.</summary>
    public static async Task<Reply> ReplyAsync<T>(ApiCall call, IEnumerable<string> names, Func<string, Task<T?>> describe) where T : class
    {
        Page<string> page = Of(call, names);
        return Reply.Json(new Page<T>([.. (await Task.WhenAll(page.Items.Select(describe))).OfType<T>()], page.Next));
    }
}
