using OxyPlot;

namespace FabSched.Studies.Drawing;

/// <summary>One colour for each dispatcher or what-if that is compared, the same in every chart. Nothing else uses those colours.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.Parse("#334155");
    public static readonly OxyColor Grid = OxyColor.Parse("#E2E8F0");
    public static readonly OxyColor Plain = OxyColor.Parse("#64748B");

    /// <summary>From little to much.</summary>
    public static readonly IReadOnlyList<OxyColor> Heat = Parse("#F5F3FF #DDD6FE #A78BFA #7C3AED #4C1D95");

    /// <summary>For the parts of a stack, first the one that matters most. Neighbours differ in lightness too.</summary>
    public static readonly IReadOnlyList<OxyColor> Parts = Parse("#6D28D9 #C4B5FD #334155 #CBD5E1 #0F766E #99F6E4 #92400E #FDE68A");

    // Okabe and Ito's colours, which colour-blind readers can tell apart. After them the lines are dashed.
    private static readonly OxyColor[] Contenders = Parse("#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #8C8C8C");

    public static OxyColor Of(int contender) => Contenders[contender % Contenders.Length];

    public static LineStyle StyleOf(int contender) => (LineStyle)(contender / Contenders.Length);

    private static OxyColor[] Parse(string colours) => [.. colours.Split(' ').Select(OxyColor.Parse)];
}
