using System.IO.Compression;
using System.Xml;

namespace FabSched.Simulation.Files.Sources;

/// <summary>
/// Finds the formulas of an .xlsx file that no spreadsheet has worked out. Libraries that write workbooks leave their value out, or
/// put 0 and ask for a calculation on opening. ExcelDataReader shows only the value.
/// </summary>
internal static class UnsavedFormulas
{
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>By the sheet's name: their rows and columns, from 0.</summary>
    public static Dictionary<string, HashSet<(int Row, int Column)>> In(byte[] workbook)
    {
        using ZipArchive? zip = workbook is [(byte)'P', ..] ? new(new MemoryStream(workbook)) : null;
        if (zip?.GetEntry("xl/workbook.xml") is not { } book || zip.GetEntry("xl/_rels/workbook.xml.rels") is not { } links)
        {
            return [];
        }

        bool zeroStandsIn = Elements(book, "calcPr").Any(settings => settings["fullCalcOnLoad"] is "1" or "true");
        ILookup<string?, string?> targets = Elements(links, "Relationship").ToLookup(link => link["Id"], link => link["Target"]);
        Dictionary<string, HashSet<(int, int)>> found = [];
        foreach (XmlReader sheet in Elements(book, "sheet"))
        {
            string target = targets[sheet["id", Relationships]].FirstOrDefault() ?? "";
            if (zip.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}") is { } part)
            {
                found[sheet["name"] ?? ""] = [.. Places(part, zeroStandsIn)];
            }
        }

        return found;
    }

    private static IEnumerable<XmlReader> Elements(ZipArchiveEntry part, string? name = null)
    {
        using Stream stream = part.Open();
        using XmlReader xml = XmlReader.Create(stream);
        while (xml.Read())
        {
            if (name is null || (xml.NodeType == XmlNodeType.Element && xml.LocalName == name))
            {
                yield return xml;
            }
        }
    }

    private static IEnumerable<(int Row, int Column)> Places(ZipArchiveEntry sheet, bool zeroStandsIn)
    {
        (int row, int column) = (-1, -1);
        (string element, bool hasFormula, bool hasValue) = ("", false, false);
        foreach (XmlReader node in Elements(sheet))
        {
            element = node.NodeType == XmlNodeType.Element ? node.LocalName : element;
            switch (node.NodeType, node.LocalName)
            {
                case (XmlNodeType.Element, "row"):
                    (row, column) = (int.TryParse(node["r"], out int number) ? number - 1 : row + 1, -1);
                    break;
                case (XmlNodeType.Element, "c"):
                    column = node["r"]?.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => 26 * sum + letter - 'A' + 1) - 1
                        ?? column + 1;

                    // A formula that gives text may correctly give an empty one.
                    (hasFormula, hasValue) = (false, node["t"] is "str" or "inlineStr");
                    break;
                case (XmlNodeType.Element, "f"):
                    hasFormula = true;
                    break;
                case (XmlNodeType.Text, _) when element == "v" && hasFormula:
                    hasValue |= !zeroStandsIn || node.Value != "0";
                    break;
                case (XmlNodeType.EndElement, "c") when hasFormula && !hasValue:
                    yield return (row, column);
                    break;
            }
        }
    }
}
