using System.Text;
using System.Text.Json.Serialization;
using FabSched.Service.RunKinds;

namespace FabSched.Service.Tests.Api;

public sealed class FlatBodyTests
{
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Both_parts_of_a_body_follow_its_byte_order_mark(string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);

        (Request request, byte[] settings) =
            FlatBody.Split<Request>([.. encoding.GetPreamble(), .. encoding.GetBytes("""{"fab":"Ätzen","days":3}""")]);

        Assert.Equal("Ätzen", request.Fab);
        Assert.Equal("""{"days":3}""", Encoding.UTF8.GetString(settings));
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    internal sealed record Request(string Fab);
}
