namespace FabSched.History.Records;

/// <summary>Keeps names apart.</summary>
internal static class FreeName
{
    /// <summary>The first of <c>name</c>, <c>name_2</c>, <c>name_3</c> and so on that is free.</summary>
    public static string From(string name, Func<string, bool> isFree) =>
        Enumerable.Range(1, int.MaxValue).Select(copy => copy == 1 ? name : $"{name}_{copy}").First(isFree);

    /// <summary>In a model, <c>Litho#3</c> means the third tool of Litho. A real tool of that name may be any.</summary>
    public static string OfTool(string name) => name.Replace('#', '_');
}
