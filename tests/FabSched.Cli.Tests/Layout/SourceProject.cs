using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FabSched.Cli.Tests.Layout;

/// <summary>A file of one folder names something that another folder declares.</summary>
internal sealed record FolderUse(string From, string To, string Example);

/// <summary>
/// A project in src/, as the compiler reads it. Namespaces would not do, since public types keep theirs wherever their files lie;
/// nor would assemblies, in which a constant leaves no trace.
/// </summary>
internal sealed class SourceProject
{
    /// <summary>Stands for the files at the top of a project.</summary>
    public const string Top = "(top)";

    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; " +
        "global using System.Net.Http; global using System.Threading; global using System.Threading.Tasks;";

    private static readonly ConcurrentDictionary<string, SourceProject> Loaded = [];

    private static readonly MetadataReference[] Assemblies =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly string folder;
    private readonly XDocument file;
    private readonly Lazy<(string File, ISymbol Symbol)[]> named;

    private SourceProject(string name)
    {
        folder = Path.Combine(Repository, "src", $"FabSched.{name}");
        file = XDocument.Load(Path.Combine(folder, $"FabSched.{name}.csproj"));
        Assembly = file.Descendants("AssemblyName").SingleOrDefault()?.Value ?? $"FabSched.{name}";
        named = new(() => [.. Bind()]);
    }

    public static string Repository { get; } = FindRepository(new(AppContext.BaseDirectory));

    public static IEnumerable<string> Names =>
        Directory.GetDirectories(Path.Combine(Repository, "src"), "FabSched.*").Select(path => Path.GetExtension(path)[1..]);

    public string Assembly { get; }

    /// <summary>Our projects that it references, directly or not.</summary>
    public IEnumerable<string> Projects => Items("ProjectReference")
        .Select(reference => Path.GetFileNameWithoutExtension(reference).Replace("FabSched.", ""))
        .SelectMany(used => Named(used).Projects.Append(used)).Distinct();

    /// <summary>The assemblies that it shows its internals to.</summary>
    public IEnumerable<string> Friends => Items("InternalsVisibleTo");

    public IEnumerable<string> Folders => Sources.Select(FolderOf).Distinct();

    public IEnumerable<FolderUse> FolderUses =>
    (
        from use in named.Value
        let home = HomeOf(use.Symbol)
        where home is not null && home != FolderOf(use.File)
        select new FolderUse(FolderOf(use.File), home, $"{Path.GetFileName(use.File)} names {use.Symbol.Name}")
    ).DistinctBy(use => (use.From, use.To));

    private IEnumerable<string> Sources => Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
        .Where(path => FolderOf(path).Split('/')[0] is not ("bin" or "obj"));

    public static SourceProject Named(string name) => Loaded.GetOrAdd(name, _ => new(name));

    public bool UsesInternalsOf(SourceProject other) =>
        named.Value.Any(use => use.Symbol.ContainingAssembly?.Name == other.Assembly && IsInternal(use.Symbol));

    private static bool IsInternal(ISymbol? symbol) =>
        symbol is not null && (symbol.DeclaredAccessibility == Accessibility.Internal || IsInternal(symbol.ContainingType));

    private static string FindRepository(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "FabSched.sln")) ? folder.FullName : FindRepository(folder.Parent!);

    private IEnumerable<(string File, ISymbol Symbol)> Bind()
    {
        CSharpParseOptions language = new(LanguageVersion.Preview);
        SyntaxTree[] trees = [.. Sources.Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), language, path))];
        CSharpCompilation compilation = CSharpCompilation.Create(
            Assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings, language)],
            Assemblies.Where(reference => Path.GetFileNameWithoutExtension(reference.Display) != Assembly),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return
            from tree in trees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let found = model.GetSymbolInfo(name)
            let symbol = found.Symbol ?? found.CandidateSymbols.FirstOrDefault()
            where symbol is not (null or INamespaceSymbol)
            select (tree.FilePath, symbol);
    }

    /// <summary>A partial type belongs where the file of its own name is. Its members belong where each is written.</summary>
    private string? HomeOf(ISymbol symbol) => symbol.Locations.Where(place => place.IsInSource).Select(place => place.SourceTree!.FilePath)
        .OrderBy(path => Path.GetFileNameWithoutExtension(path) != symbol.Name).Select(FolderOf).FirstOrDefault();

    private IEnumerable<string> Items(string kind) =>
        file.Descendants(kind).SelectMany(item => item.Attribute("Include")!.Value.Split(';'));

    private string FolderOf(string path) =>
        Path.GetRelativePath(folder, Path.GetDirectoryName(path)!).Replace('\\', '/') is var relative and not "." ? relative : Top;
}
