using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace FabSched.Service.Tests.Harness;

internal enum StorageFault
{
    None,

    /// <summary>Requests are accepted, and never answered.</summary>
    Hang,

    /// <summary>Requests get a 503.</summary>
    Error,

    /// <summary>Requests take effect, and their connections are cut before the answer.</summary>
    LostAnswer,
}

/// <summary>Stands between a host and the three loopback ports of a test's own Azurite. The benchmarks use it too.</summary>
internal sealed partial class FaultyStorage : IDisposable
{
    private static readonly byte[] Busy =
        "HTTP/1.1 503 Server Busy\r\nx-ms-error-code: ServerBusy\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray();

    private readonly List<TcpListener> listeners = [];

    /// <param name="azurite">Its connection string.</param>
    /// <param name="services">The ones to stand before, of Blob, Queue and Table; by default all.</param>
    public FaultyStorage(string azurite, params string[] services) => ConnectionString = Endpoint().Replace(
        azurite,
        port => services is [] || services.Contains(port.Groups["service"].Value)
            ? $"{Listen(int.Parse(port.Value, CultureInfo.InvariantCulture))}"
            : port.Value);

    public string ConnectionString { get; }

    public StorageFault Fault { get; set; }

    public void Dispose() => listeners.ForEach(listener => listener.Dispose());

    private int Listen(int target)
    {
        TcpListener listener = new(IPAddress.Loopback, 0);
        listener.Start();
        listeners.Add(listener);
        _ = Task.Run(async () =>
        {
            // It ends when disposing the listener makes the next accept fail.
            while (true)
            {
                _ = RelayAsync(await listener.AcceptTcpClientAsync(), target);
            }
        });
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private async Task RelayAsync(TcpClient caller, int target)
    {
        using (caller)
        using (TcpClient azurite = new() { NoDelay = true })
        {
            caller.NoDelay = true;
            await azurite.ConnectAsync(IPAddress.Loopback, target);
            (Stream near, Stream far) = (caller.GetStream(), azurite.GetStream());
            await Task.WhenAny(RequestsAsync(near, far), AnswersAsync(far, near));
        }
    }

    private async Task RequestsAsync(Stream caller, Stream azurite)
    {
        byte[] buffer = new byte[1 << 16];
        while (await caller.ReadAsync(buffer) is > 0 and int length)
        {
            switch (Fault)
            {
                case StorageFault.Hang:
                    await caller.CopyToAsync(Stream.Null);
                    return;
                case StorageFault.Error:
                    await caller.WriteAsync(Busy);
                    await caller.CopyToAsync(Stream.Null);
                    return;
                default:
                    await azurite.WriteAsync(buffer.AsMemory(0, length));
                    break;
            }
        }
    }

    private async Task AnswersAsync(Stream azurite, Stream caller)
    {
        byte[] buffer = new byte[1 << 16];
        while (await azurite.ReadAsync(buffer) is > 0 and int length && Fault != StorageFault.LostAnswer)
        {
            await caller.WriteAsync(buffer.AsMemory(0, length));
        }

        // Azurite closes an idle connection, which must not pass for the end of a hang.
        while (Fault == StorageFault.Hang)
        {
            await Task.Delay(100);
        }
    }

    [GeneratedRegex(@"(?<=(?<service>Blob|Queue|Table)Endpoint=http://127\.0\.0\.1:)\d+")]
    private static partial Regex Endpoint();
}
