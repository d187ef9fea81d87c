using System.Net;
using System.Net.Sockets;

namespace VectorEngine.Cluster.Network;

/// <summary>A worker's address is its gateway's, where clients come. Other workers come to the next port.</summary>
internal static class Addresses
{
    public static IPEndPoint Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        if (
            colon < 1
            || !int.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int port)
            || port is < 1 or >= IPEndPoint.MaxPort
        )
        {
            throw new InputException($"{Show.Quoted(text)} is not an address with a port, such as 127.0.0.1:7400.");
        }

        try
        {
            IPAddress[] found = IPAddress.TryParse(text.AsSpan(0, colon), out IPAddress? given)
                ? [given]
                : Dns.GetHostAddresses(text[..colon]);
            return new(found.OrderBy(each => each.AddressFamily != AddressFamily.InterNetwork).First(), port);
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"There is no host {Show.Quoted(text[..colon])}.", error);
        }
    }

    /// <summary>
    /// Orleans lets sockets share a port, so a second worker would take some of the first one's calls.
    /// </summary>
    public static void RequireFree(IPEndPoint gateway)
    {
        foreach (IPEndPoint address in (IPEndPoint[])[gateway, SiloOf(gateway)])
        {
            try
            {
                using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
                probe.Bind(address);
            }
            catch (SocketException error)
            {
                throw new IOException($"The worker cannot listen on {address}: {error.Message}.", error);
            }
        }
    }

    public static IPEndPoint SiloOf(IPEndPoint gateway) => new(gateway.Address, gateway.Port + 1);

    public static IPEndPoint GatewayOf(IPEndPoint silo) => new(silo.Address, silo.Port - 1);
}
