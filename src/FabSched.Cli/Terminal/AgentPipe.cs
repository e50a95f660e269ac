using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using FabSched.Learning.Agents;
using FabSched.Simulation;

namespace FabSched.Cli.Terminal;

/// <summary>
/// An agent at the other end of two streams. Each message is one write of little-endian numbers, so that a step costs little more than
/// the two switches between the processes. docs/python.md has the layout.
/// </summary>
internal sealed class AgentPipe(Stream input, Stream output) : IAgent
{
    private const int Protocol = 1;
    private const int HeaderBytes = 28;
    private const byte Reset = 1, Act = 2;
    private const int Greeting = 0, Decision = 1, End = 2;

    private readonly byte[] request = new byte[9];
    private byte[] reply = [];

    /// <summary>A request that ended an episode early, and has yet to be answered.</summary>
    private bool isPending;

    private long Argument => BinaryPrimitives.ReadInt64LittleEndian(request.AsSpan(1));

    /// <summary>Plays episodes until the input ends.</summary>
    public void Serve(Episodes episodes, AgentTask task, string[] toolGroups, CancellationToken cancellation)
    {
        Send(Greeting, 0, 0, 0, Json(new { Protocol, task.Slots, Features = task.Features.Names, ToolGroups = toolGroups }));
        while (isPending || Receive())
        {
            isPending = false;
            try
            {
                long seed = request[0] == Reset ? Argument : throw new InputException("The agent must ask for a reset first.");
                EpisodeEnd end = episodes.Play(seed, this, cancellation);
                Send(End, 0, 0, end.Reward, Json(new { end.StartCost, end.Result }));
            }
            catch (AbandonedException)
            {
                // The agent has asked for a new episode, or has gone.
            }
        }
    }

    public int Choose(in Choice choice)
    {
        Send(Decision, choice.Group, choice.Day, choice.Reward, MemoryMarshal.AsBytes(choice.Features));
        isPending = Receive();
        if (!isPending || request[0] == Reset)
        {
            throw new AbandonedException();
        }

        isPending = false;
        return request[0] == Act && Argument >= 0 && Argument < choice.Lots
            ? (int)Argument
            : throw new InputException($"The agent must act on a slot from 0 to {choice.Lots - 1}, or ask for a reset.");
    }

    private static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, JsonSerializerOptions.Web);

    private bool Receive() => input.ReadAtLeast(request, request.Length, throwOnEndOfStream: false) == request.Length;

    private void Send(int kind, int group, double day, double reward, ReadOnlySpan<byte> body)
    {
        int length = HeaderBytes + body.Length;
        reply = reply.Length < length ? new byte[2 * length] : reply;
        BinaryPrimitives.WriteInt32LittleEndian(reply, kind);
        BinaryPrimitives.WriteInt32LittleEndian(reply.AsSpan(4), body.Length);
        BinaryPrimitives.WriteInt32LittleEndian(reply.AsSpan(8), group);
        BinaryPrimitives.WriteDoubleLittleEndian(reply.AsSpan(12), day);
        BinaryPrimitives.WriteDoubleLittleEndian(reply.AsSpan(20), reward);
        body.CopyTo(reply.AsSpan(HeaderBytes));
        output.Write(reply, 0, length);
    }

    private sealed class AbandonedException : Exception;
}
