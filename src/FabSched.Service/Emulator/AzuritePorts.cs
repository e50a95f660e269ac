using System.Net;
using System.Net.Sockets;

namespace FabSched.Service.Emulator;

/// <summary>The loopback ports of Azurite's three services. 0 asks the system for a free one.</summary>
internal sealed record AzuritePorts(int Blob = 0, int Queue = 0, int Table = 0)
{
    public const string Host = "127.0.0.1";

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
