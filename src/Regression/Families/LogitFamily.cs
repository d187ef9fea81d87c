using static VectorEngine.Regression.Operations.Op;

namespace VectorEngine.Regression.Families;

/// <summary>p = eᵗ / (1 + eᵗ).</summary>
internal sealed class LogitFamily() : BinomialFamily(LinkFunction.Logit, "logistic", "Logistic regression", Link.Logit)
{
    public static Op Logistic(Op t)
    {
        Op odds = Op.Of("exp", -1 * Op.Of("abs", t));
        return If(t.Is("<", 0), odds, 1) / (1 + odds);
    }

    protected override Op Export(Op t) => Logistic(t);
}
