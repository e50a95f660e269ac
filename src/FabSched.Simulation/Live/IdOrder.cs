namespace FabSched.Simulation.Live;

/// <summary>Sorts ids as people do, with <c>ETC-9</c> before <c>ETC-10</c>. The runtime's numeric ordering needs ICU.</summary>
internal sealed class IdOrder : IComparer<string>
{
    public static IdOrder Natural { get; } = new();

    public int Compare(string? x, string? y)
    {
        ReadOnlySpan<char> left = x, right = y;
        while (!left.IsEmpty && !right.IsEmpty)
        {
            int order = char.IsAsciiDigit(left[0]) && char.IsAsciiDigit(right[0])
                ? CompareNumbers(ref left, ref right)
                : Take(ref left, 1).SequenceCompareTo(Take(ref right, 1));
            if (order != 0)
            {
                return order;
            }
        }

        return left.Length != right.Length ? left.Length - right.Length : string.CompareOrdinal(x, y);
    }

    private static int CompareNumbers(ref ReadOnlySpan<char> left, ref ReadOnlySpan<char> right)
    {
        ReadOnlySpan<char> first = Digits(ref left), second = Digits(ref right);
        return first.Length != second.Length ? first.Length - second.Length : first.SequenceCompareTo(second);

        static ReadOnlySpan<char> Digits(scoped ref ReadOnlySpan<char> text) =>
            Take(ref text, text.IndexOfAnyExceptInRange('0', '9') is var end and >= 0 ? end : text.Length).TrimStart('0');
    }

    private static ReadOnlySpan<char> Take(scoped ref ReadOnlySpan<char> text, int length)
    {
        ReadOnlySpan<char> start = text[..length];
        text = text[length..];
        return start;
    }
}
