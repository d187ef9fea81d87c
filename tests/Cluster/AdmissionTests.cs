using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Hosting;

namespace VectorEngine.Tests;

/// <summary>Who may listen where, and who may join.</summary>
public sealed class AdmissionTests : IDisposable
{
    private readonly Folder folder = new();

    public AdmissionTests() => TwoWorkers.WriteParts(folder["parts"]);

    [Fact]
    public void Only_loopback_does_without_TLS()
    {
        // The options are only checked, so nothing listens there.
        WorkerOptions At(string address) => new() { Listen = address, Data = folder.Root };
        Assert.All(["0.0.0.0:7400", "[::]:7400", "192.0.2.1:7400"], address =>
            Refused(() => new WorkerSetup(At(address)), "only on loopback")
        );
        Assert.Equal(
            "192.0.2.1:7400",
            new WorkerSetup(At("192.0.2.1:7400") with { Tls = Issue("ours") }).Address.ToString()
        );
        Refused(() => new WorkerSetup(At("127.0.0.1:7400") with { Data = folder["absent"] }), "no folder");
        Refused(
            () => new WorkerSetup(At("127.0.0.1:7400") with { Tls = Issue("ours") with { Key = folder["absent"] } }),
            "Cannot use the certificate"
        );
    }

    [Fact]
    public void With_TLS_no_peer_from_another_authority_is_admitted()
    {
        (TlsFiles ours, TlsFiles theirs) = (Issue("ours"), Issue("theirs"));
        string[] flags = ["--tls-cert", ours.Certificate, "--tls-key", ours.Key, "--tls-ca", ours.Authority];
        using WorkerRun seed = new(folder.Root, flags),
            other = new(folder.Root, [.. seed.Join, .. flags]);
        Assert.Equal(
            398,
            Run.Of(["fit", "parts", "--formula", "y ~ x", "--json", "--workers", other.Address, .. flags])
                .Json.GetProperty("rows")
                .GetInt32()
        );

        // This stranger trusts our workers, so it is they who must refuse.
        string both = folder.Write(
            "both.pem",
            File.ReadAllText(ours.Authority) + "\n" + File.ReadAllText(theirs.Authority)
        );
        foreach (TlsFiles stranger in (TlsFiles[])[theirs, theirs with { Authority = both }, null])
        {
            using var cluster = new WorkerCluster(seed.Address, stranger);
            Assert.Contains(
                "TLS",
                Assert.ThrowsAny<IOException>(() => cluster.Open("parts")).Message,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public async Task A_worker_runs_in_a_teams_own_host_and_other_versions_refuse_it()
    {
        var options = new WorkerOptions
        {
            Listen = WorkerRun.FreeAddress(),
            Data = folder.Root,
            Build = "9.9.9",
        };
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddVectorEngineWorker(options);
        using IHost host = builder.Build();
        await host.StartAsync();
        string[][] commands =
        [
            ["fit", "parts", "--formula", "y ~ x", "--workers", options.Listen],
            ["worker", "--listen", WorkerRun.FreeAddress(), "--data", folder.Root, "--join", options.Listen],
        ];
        Assert.All(commands.Select(Run.Of), run =>
            Assert.Equal(
                (2, true),
                (run.Exit, run.Error.Contains("is version 9.9.9, but this is 0.", StringComparison.Ordinal))
            )
        );
        Run taken = Run.Of("worker", "--listen", options.Listen, "--data", folder.Root);
        Assert.Equal((1, true), (taken.Exit, taken.Error.Contains("cannot listen on", StringComparison.Ordinal)));
        await host.StopAsync();
    }

    public void Dispose() => folder.Dispose();

    private TlsFiles Issue(string name)
    {
        using ECDsa rootKey = ECDsa.Create(ECCurve.NamedCurves.nistP256),
            key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        (DateTimeOffset from, DateTimeOffset to) = (
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        var root = new CertificateRequest($"CN={name} authority", rootKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = root.CreateSelfSigned(from, to);
        using X509Certificate2 own = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256).Create(
            authority,
            from,
            to,
            [1]
        );
        return new()
        {
            Certificate = folder.Write($"{name}.pem", own.ExportCertificatePem()),
            Key = folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()),
            Authority = folder.Write($"{name}-ca.pem", authority.ExportCertificatePem()),
        };
    }
}
