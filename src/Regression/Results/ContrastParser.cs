using System.Text.RegularExpressions;

namespace VectorEngine.Regression.Results;

/// <summary>Σ weight · parameter + a constant.</summary>
internal sealed record Combination(string Text, double[] Weights, double Constant);

/// <summary>
/// Reads a sum of numbers and coefficients, each perhaps times a number, and perhaps equal to another such sum.
/// </summary>
/// <remarks>
/// A name may itself hold signs, as <c>age[18 - 24]</c> does, so the longest that the fit has is taken.
/// </remarks>
internal static partial class ContrastParser
{
    private const string Signs = "+-=*";

    public static Combination Parse(string text, ParameterList parameters)
    {
        ArgumentNullException.ThrowIfNull(text);
        InputException Error(string problem) => new($"In the contrast {Show.Quoted(text)}: {problem}");
        double[] weights = new double[parameters.Values.Length];
        (double constant, int side) = (0, 1);
        string rest = text.Trim();
        bool Take(char sign)
        {
            bool isNext = rest.StartsWith(sign);
            rest = isNext ? rest[1..].TrimStart() : rest;
            return isNext;
        }

        do
        {
            side = side == 1 && rest.Length < text.Trim().Length && Take('=') ? -1 : side;
            Take('+');
            (double weight, int parameter) = (Take('-') ? -side : side, -1);
            do
            {
                (int named, int length) = LongestName(rest, parameters);
                if (named >= 0)
                {
                    parameter = parameter < 0 ? named : throw Error("two coefficients cannot be multiplied.");
                }
                else if (Number().Match(rest) is { Success: true } number)
                {
                    weight *= double.Parse(number.ValueSpan, CultureInfo.InvariantCulture);
                    length = number.Length;
                }
                else
                {
                    string word = Word().Match(rest).Value.Trim();
                    throw Error(
                        word.Length > 0
                            ? parameters.Absent(word).Message
                            : "a name or a number is missing. Write it like 'a - b' or '2 * a + b = 1'."
                    );
                }

                rest = rest[length..].TrimStart();
            } while (Take('*'));

            (parameter < 0 ? ref constant : ref weights[parameter]) += weight;
        } while (rest.Length > 0);

        return new(text.Trim(), weights, constant);
    }

    private static (int Parameter, int Length) LongestName(string text, ParameterList parameters)
    {
        for (int end = text.Length; end > 0; end = text.AsSpan(0, end).LastIndexOfAny(Signs))
        {
            if (parameters.Find(text[..end].TrimEnd()) is >= 0 and int parameter)
            {
                return (parameter, end);
            }
        }

        return (-1, 0);
    }

    [GeneratedRegex(@"^(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?=\s*(?:[-+=*]|$))")]
    private static partial Regex Number();

    /// <summary>Up to the next sign outside brackets.</summary>
    [GeneratedRegex(@"^(?:\[[^\]]*\]|\([^)]*\)|[^-+=*])*")]
    private static partial Regex Word();
}
