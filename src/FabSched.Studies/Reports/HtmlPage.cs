using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using FabSched.Simulation.Problems;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Drawing;

namespace FabSched.Studies.Reports;

/// <summary>A large figure at the top of a page, with a remark that compares it with something.</summary>
internal sealed record Tile(string Label, string Value, string Remark);

/// <summary>
/// Builds a page that stands alone, with no outside request, and that is cut off at no width. All text goes in through here, and is
/// escaped.
/// </summary>
internal sealed class HtmlPage(string title)
{
    /// <summary>A table with more columns of figures is shown in parts.</summary>
    private const int MostFigureColumns = 8;

    /// <summary>On a phone, each row of a table with more columns becomes a card.</summary>
    private const int MostPhoneColumns = 2;

    private const int LongCell = 22;

    private static readonly string Script = $"{PageAssets.TableScript}makeSearchable(document);";

    private readonly List<string> body = [];
    private readonly List<string> sections = [];
    private readonly HashSet<string> defined = [];
    private int? contentsPlace;
    private bool hasScript;
    private bool hasGantt;

    public void Add(string element, string text, string? cssClass = null) => body.Add(Element(element, text, cssClass));

    public void AddNote(string text) => Add("p", text, "note");

    public void AddList(IEnumerable<string> items) => AddAll("ul", items.Select(item => Element("li", item)));

    public void AddWarnings(IEnumerable<string> warnings) =>
        body.AddRange(warnings.Select(warning => Element("p", $"Warning: {warning}", "warning")));

    /// <summary>Code that only some readers will open.</summary>
    public void AddFolded(string summary, string code) =>
        body.Add($"<details>{Element("summary", summary)}{Element("pre", code)}</details>");

    /// <summary>The contents go before the first section.</summary>
    public void AddSection(string heading, string? explanation = null)
    {
        contentsPlace ??= body.Count;
        sections.Add(heading);
        body.Add($"<h2 id=\"section-{sections.Count}\">{Escape(heading)}</h2>");
        if (explanation is not null)
        {
            AddNote(explanation);
        }
    }

    public void AddTiles(IEnumerable<Tile> tiles) => AddAll("div class=\"tiles\"", tiles.Select(tile =>
        $"<p>{Element("span", tile.Label)} {Element("strong", tile.Value)} {Element("span", tile.Remark, "note")}</p>"));

    /// <summary>Explains those of the terms that the page has not explained yet.</summary>
    public void Define(params IEnumerable<Term> terms) =>
        AddPairs("terms", terms.Where(term => defined.Add(term.Name)).Select(term => (term.Name, term.Meaning)));

    /// <summary>Every field that is set, under the name that it has in JSON.</summary>
    public void AddSettings<T>(T settings) => AddPairs(
        "settings",
        StoredJson.ToObject(settings).Where(field => field.Value is not (null or JsonArray { Count: 0 }))
            .Select(field => (field.Key, field.Value is JsonValue value ? value.ToString() : InWords(field.Value))));

    /// <summary>As an image, where an SVG can neither run a script nor clash with another's ids.</summary>
    public void AddChart(Chart chart, string caption) => body.Add(
        $"<figure>{Element("figcaption", caption)}<picture>" +
        $"<source media=\"(max-width: 36rem)\" srcset=\"{DataUrl(chart(Plot.Narrow))}\"/>" +
        $"<img src=\"{DataUrl(chart(Plot.Wide))}\" alt=\"{Escape(caption)}\"/></picture></figure>");

    public void AddTable(TextTable table)
    {
        int[] labels = [.. Enumerable.Range(0, table.LabelColumns)];
        int figures = table.Columns.Count - table.LabelColumns, parts = (figures + MostFigureColumns - 1) / MostFigureColumns;
        IEnumerable<int[]> chunks = figures == 0 ? [[]] : Enumerable.Range(labels.Length, figures).Chunk((figures + parts - 1) / parts);
        foreach ((int part, int[] chunk) in chunks.Index())
        {
            AddTable(table, part == 0 ? table.Title : $"{table.Title}, continued", [.. labels, .. chunk], "");
        }
    }

    /// <summary>A table for paper, which stays a table on a phone too.</summary>
    public void AddPrintedTable(TextTable table) =>
        AddTable(table, table.Title, [.. Enumerable.Range(0, table.Columns.Count)], "", mayBeCards: false);

    /// <summary>A long table that only some readers will open.</summary>
    public void AddFolded(TextTable table)
    {
        body.Add($"<details>{Element("summary", $"{table.Title}: {Phrase.Count(table.Rows.Count, "row")}")}");
        AddTable(table);
        body.Add("</details>");
    }

    /// <summary>With a search box, headings that sort, and a few rows at a time. Without scripts it is a plain table.</summary>
    public void AddSearchableTable(TextTable table)
    {
        hasScript = true;
        AddTable(table, table.Title, [.. Enumerable.Range(0, table.Columns.Count)], " searchable");
    }

    /// <summary>Wraps what is added in a block that a style sheet or a script can find.</summary>
    public void AddBlock(string cssClass, Action content)
    {
        body.Add($"<div class=\"{cssClass}\">");
        content();
        body.Add("</div>");
    }

    public void AddGantt(GanttData data)
    {
        hasGantt = true;
        body.Add(
            $"<div class=\"gantt\"><script type=\"application/json\">{data.ToJson()}</script>" +
            $"<noscript>The chart needs JavaScript. {ShiftCsv.ScheduleFile} has the schedule.</noscript></div>");
    }

    public override string ToString()
    {
        string links =
            string.Concat(sections.Select((heading, index) => $"<li><a href=\"#section-{index + 1}\">{Escape(heading)}</a></li>"));
        int place = contentsPlace ?? body.Count;
        string[] contents = sections.Count > 1 ? [$"<nav class=\"contents\" aria-label=\"Contents\"><ol>{links}</ol></nav>"] : [];
        (string Type, string Code)[] scripts =
            hasGantt ? [("text/javascript", PageAssets.ChartLibrary), ("module", $"{Script}\n{PageAssets.GanttScript}showGantt(document);")]
            : hasScript ? [("module", Script)]
            : [];
        string allowed = scripts is [] ? "" : $"; script-src {string.Join(' ', scripts.Select(script => Hash(script.Code)))}";
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'{allowed}">
            <link rel="icon" href="data:,">
            <title>{Escape(title)}</title>
            <style>{PageAssets.StyleSheet}{(hasGantt ? PageAssets.ShiftStyleSheet : "")}</style>
            </head>
            <body><main>
            {string.Join('\n', [.. body[..place], .. contents, .. body[place..]])}
            </main>{string.Concat(scripts.Select(script => $"<script type=\"{script.Type}\">{script.Code}</script>"))}</body>
            </html>

            """;
    }

    private static string InWords(JsonNode? node) => node switch
    {
        JsonArray items => string.Join("; ", items.Select(InWords)),
        JsonObject fields =>
            string.Join(", ", fields.Where(field => field.Value is not null).Select(field => $"{field.Key}: {InWords(field.Value)}")),
        _ => $"{node}",
    };

    private static string Hash(string script) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    private static string DataUrl(string svg) => $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}";

    private static string Element(string element, string text, string? cssClass = null) =>
        $"<{element}{(cssClass is null ? "" : $" class=\"{cssClass}\"")}>{Escape(text)}</{element}>";

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private void AddTable(TextTable table, string caption, int[] columns, string look, bool mayBeCards = true)
    {
        string[] looks =
        [
            .. table.Columns.Select((_, column) => column >= table.LabelColumns ? " class=\"number\""
                : table.Rows.Any(row => row[column].Length > LongCell) ? " class=\"long\"" : ""),
        ];
        bool hasCards = mayBeCards && columns.Length > MostPhoneColumns;
        string header = string.Concat(columns.Select(Heading));
        IEnumerable<string> rows =
            table.Rows.Select(row => $"<tr>{string.Concat(columns.Select(column => Cell(row[column], column)))}</tr>\n");

        // Between a phone and a desk a table may still be too wide. It then scrolls by itself, also by keyboard.
        body.Add(
            $"<div class=\"scroll\" role=\"group\" tabindex=\"0\" aria-label=\"{Escape(caption)}\">" +
            $"<table class=\"{(hasCards ? "cards" : "")}{look}\"><caption>{Escape(caption)}</caption>\n" +
            $"<thead><tr>{header}</tr></thead>\n<tbody>\n{string.Concat(rows)}</tbody></table></div>");

        string Heading(int column) =>
            column >= table.LabelColumns && table.Columns[column].Split(' ').Any(word => word.Length > LongCell / 2)
                ? $"<th scope=\"col\" class=\"number long\">{Escape(table.Columns[column])}</th>"
                : $"<th scope=\"col\"{looks[column]}>{Escape(table.Columns[column])}</th>";

        string Cell(string text, int column) => column == 0
            ? $"<th scope=\"row\"{looks[0]}>{Escape(text)}</th>"
            : $"<td{looks[column]}{(hasCards ? $" data-label=\"{Escape(table.Columns[column])}\"" : "")}>{Escape(text)}</td>";
    }

    private void AddPairs(string cssClass, IEnumerable<(string Name, string Text)> pairs) =>
        AddAll($"dl class=\"{cssClass}\"", pairs.Select(pair => $"<div>{Element("dt", pair.Name)} {Element("dd", pair.Text)}</div>"));

    private void AddAll(string container, IEnumerable<string> items)
    {
        if (string.Concat(items) is { Length: > 0 } html)
        {
            body.Add($"<{container}>{html}</{container.Split(' ')[0]}>");
        }
    }
}
