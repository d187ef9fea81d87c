using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>The flags for mutual TLS, which workers and their clients share.</summary>
internal sealed class TlsOptions(Verb verb)
{
    private readonly Option<string>[] flags =
    [
        verb.Value("--tls-cert", "file.pem", "For mutual TLS: this side's certificate."),
        verb.Value("--tls-key", "file.pem", "Its private key."),
        verb.Value("--tls-ca", "file.pem", "The only authority to trust."),
    ];

    public bool AreGiven(ParseResult parsed) => flags.Any(flag => parsed.GetValue(flag) is not null);

    public TlsFiles? Of(ParseResult parsed) =>
        !AreGiven(parsed) ? null
        : Array.ConvertAll(flags, parsed.GetValue) is [{ } certificate, { } key, { } authority]
            ? new()
            {
                Certificate = certificate,
                Key = key,
                Authority = authority,
            }
        : throw new InputException("--tls-cert, --tls-key and --tls-ca go together.");
}
