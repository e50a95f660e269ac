using System.Net;
using System.Text;

namespace FabSched.Studies.Reports;

/// <summary>Builds a page that stands alone: no script and no outside request. All text goes in through here, and is escaped.</summary>
internal sealed class HtmlPage(string title)
{
    private readonly List<string> body = [];

    public void Add(string element, string text, string? cssClass = null) =>
        body.Add($"<{element}{(cssClass is null ? "" : $" class=\"{cssClass}\"")}>{Escape(text)}</{element}>");

    /// <summary>As an image, where an SVG can neither run a script nor clash with another's ids.</summary>
    public void AddChart(string svg, string description) =>
        AddScrolling(description, $"<img src=\"{DataUrl(svg)}\" alt=\"{Escape(description)}\">");

    public void AddCode(string code, string description) => AddScrolling(description, $"<pre>{Escape(code)}</pre>");

    public void AddTable(TextTable table)
    {
        string header = string.Concat(table.Columns.Select((text, column) => Cell("th", " scope=\"col\"", text, column)));
        IEnumerable<string> rows = table.Rows.Select(row => string.Concat(row.Select(
            (text, column) => column == 0 ? Cell("th", " scope=\"row\"", text, column) : Cell("td", "", text, column))));
        AddScrolling(
            table.Title,
            $"<table><caption>{Escape(table.Title)}</caption>\n<thead><tr>{header}</tr></thead>\n" +
            $"<tbody>\n{string.Concat(rows.Select(row => $"<tr>{row}</tr>\n"))}</tbody></table>");

        string Cell(string element, string scope, string text, int column) =>
            $"<{element}{scope}{(column < table.LabelColumns ? "" : " class=\"number\"")}>{Escape(text)}</{element}>";
    }

    public override string ToString() => $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <link rel="icon" href="data:,">
        <title>{Escape(title)}</title>
        <style>{StyleSheet.Text}</style>
        </head>
        <body><main>
        {string.Join('\n', body)}
        </main></body>
        </html>

        """;

    private static string DataUrl(string svg) => $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}";

    // What is too wide for a narrow window scrolls by itself, and takes the focus so that a keyboard can scroll it.
    private void AddScrolling(string label, string html) =>
        body.Add($"<div class=\"scroll\" role=\"group\" tabindex=\"0\" aria-label=\"{Escape(label)}\">{html}</div>");

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
