using System.Globalization;
using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

[Trait("Layer", "Simd")]
public partial class ShortDecimalTests
{
    [Fact]
    public void It_takes_exactly_the_plain_decimals_and_rounds_them_as_the_runtime_does()
    {
        var random = new Random(1);
        int taken = 0;
        for (int i = 0; i < 30_000; i++)
        {
            char[] text = random.GetItems("0123456789".AsSpan(), 20);
            int length = random.Next(19);
            for (int changes = random.Next(4); changes > 0; changes--)
            {
                text[random.Next(20)] = "....-,e /:\u0130\u012E\uFF11\u8030"[random.Next(14)];
            }

            text[^Math.Max(1, length)] = random.Next(3) == 0 ? '-' : text[^Math.Max(1, length)];
            string cell = new(text[^length..]);
            bool plain = length <= 16 && Plain().IsMatch(cell);
            Assert.True(plain == ShortDecimal.TryParse(text, length, '.', out double value), cell);
            Assert.True(
                !plain
                    || BitConverter.DoubleToInt64Bits(value)
                        == BitConverter.DoubleToInt64Bits(double.Parse(cell, CultureInfo.InvariantCulture)),
                cell
            );
            Assert.True(
                (plain && !cell.Contains('.', StringComparison.Ordinal))
                    == ShortDecimal.TryParse(text, length, '0', out _),
                cell
            );
            taken += plain ? 1 : 0;
        }

        Assert.InRange(taken, 10_000, 25_000);
    }

    [GeneratedRegex(@"^-?[0-9]*\.?[0-9]+$")]
    private static partial Regex Plain();
}
