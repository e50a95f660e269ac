using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;

namespace FabSched.Tests;

/// <summary>Saves tab-separated text as a spreadsheet would: numbers as numbers, and ISO dates as days with a date format.</summary>
internal static class Xlsx
{
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Links = "http://schemas.openxmlformats.org/package/2006/relationships";

    public static byte[] Of(params IEnumerable<(string Name, string Text)> sheets)
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, XElement root)
            {
                using Stream entry = zip.CreateEntry(path, CompressionLevel.Fastest).Open();
                root.Save(entry, SaveOptions.DisableFormatting);
            }

            XElement names = new(Main + "sheets"), links = new(Links + "Relationships", Link("styles", "styles", "styles.xml"));
            foreach (var (index, (name, text)) in sheets.Index())
            {
                XAttribute link = new(XName.Get("id", Office), $"s{index}");
                names.Add(new XElement(Main + "sheet", new XAttribute("name", name), new XAttribute("sheetId", index + 1), link));
                links.Add(Link($"s{index}", "worksheet", $"worksheets/sheet{index}.xml"));
                Add($"xl/worksheets/sheet{index}.xml", new(Main + "worksheet", new XElement(Main + "sheetData", Rows(text))));
            }

            Add("[Content_Types].xml", new("Types"));
            Add("_rels/.rels", new(Links + "Relationships", Link("book", "officeDocument", "xl/workbook.xml")));
            Add("xl/workbook.xml", new(Main + "workbook", names));
            Add("xl/_rels/workbook.xml.rels", links);
            Add("xl/styles.xml", new(Main + "styleSheet", new XElement(Main + "cellXfs", Format(0), Format(22))));
        }

        return bytes.ToArray();
    }

    private static XElement Format(int number) => new(Main + "xf", new XAttribute("numFmtId", number));

    private static XElement Link(string id, string type, string target) =>
        new(Links + "Relationship", new XAttribute("Id", id), new XAttribute("Type", $"{Office}/{type}"), new XAttribute("Target", target));

    private static IEnumerable<XElement> Rows(string text) => text.Split('\n').Select((line, row) => new XElement(
        Main + "row", new XAttribute("r", row + 1), line.Split('\t').Select(cell => new XElement(Main + "c", Cell(cell)))));

    private static object[] Cell(string text) => text switch
    {
        "" => [],
        ['#', .., '!'] => [new XAttribute("t", "e"), new XElement(Main + "v", text)],
        _ when double.TryParse(text, CultureInfo.InvariantCulture, out double number) => [new XElement(Main + "v", number)],
        [_, _, _, _, '-', ..] when DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var date) =>
            [new XAttribute("s", 1), new XElement(Main + "v", date.ToOADate())],
        _ => [new XAttribute("t", "inlineStr"), new XElement(Main + "is", new XElement(Main + "t", text))],
    };
}
