namespace VectorEngine.Columnar;

/// <summary>
/// Data, a formula, an option or a model file cannot be used. The message names the cause and the place.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public InputException(string message)
        : base(message) { }

    /// <summary>Creates the exception with a message for the user and the failure behind it.</summary>
    public InputException(string message, Exception innerException)
        : base(message, innerException) { }

    internal static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }
}
