using System.Net;
using System.Net.Sockets;

namespace FabSched.Service.Emulator;

/// <summary>The loopback ports of Azurite's three services. 0 asks the system for a free one.</summary>
internal sealed record AzuritePorts(int Blob = 0, int Queue = 0, int Table = 0)
{
    public const string Host = "127.0.0.1";

    /// <summary>The emulator's account and key, which are the same everywhere and are published in its manual.</summary>
    private const string Account = "devstoreaccount1";
    private const string Key = "Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

    public string ToConnectionString() =>
        $"DefaultEndpointsProtocol=http;AccountName={Account};AccountKey={Key};BlobEndpoint=http://{Host}:{Blob}/{Account};" +
        $"QueueEndpoint=http://{Host}:{Queue}/{Account};TableEndpoint=http://{Host}:{Table}/{Account}";

    /// <summary>These ports, with 0 for each that something else has taken since.</summary>
    public AzuritePorts WhereFree() => new(IfFree(Blob), IfFree(Queue), IfFree(Table));

    private static int IfFree(int port)
    {
        try
        {
            using TcpListener probe = new(IPAddress.Parse(Host), port);
            probe.Start();
            return port;
        }
        catch (SocketException)
        {
            return 0;
        }
    }
}
