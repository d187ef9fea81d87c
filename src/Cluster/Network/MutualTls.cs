using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace VectorEngine.Cluster.Network;

/// <summary>
/// Each side shows a certificate, and trusts any from one authority and no other. Host names play no part.
/// </summary>
internal sealed class MutualTls
{
    private readonly X509Certificate2 own;
    private readonly X509Certificate2Collection authority = [];

    public MutualTls(TlsFiles files)
    {
        string path = files.Authority;
        try
        {
            authority.ImportFromPemFile(path);
            InputException.Require(authority.Count > 0, $"{Show.Printable(path)} holds no certificate in PEM.");
            path = $"{files.Certificate} with the key {files.Key}";

            // Windows cannot use a key for TLS that came straight from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(files.Certificate, files.Key);
            own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot use the certificate {Show.Printable(path)}: {error.Message}", error);
        }

        InputException.Require(
            Trusts(own),
            $"{Show.Printable(files.Certificate)} is not from the authority in "
                + $"{Show.Printable(files.Authority)}, or is out of date."
        );
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = own;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (certificate, _, _) => certificate is not null && Trusts(certificate);
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "vengine";
    }

    private bool Trusts(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authority);
        chain.ChainPolicy.ExtraStore.AddRange(authority);
        (chain.ChainPolicy.RevocationMode, chain.ChainPolicy.DisableCertificateDownloads) = (
            X509RevocationMode.NoCheck,
            true
        );
        return chain.Build(certificate);
    }
}
