namespace VectorEngine.Solver.Optimisation;

/// <summary>The steps that an ascent has taken.</summary>
internal sealed class StepHistory
{
    // On columns with light tails a whole climb seldom has more than a cut or two.
    private const int RoughSetbacks = 4,
        ErraticCuts = 12;

    /// <summary>Those from a freshly built Hessian.</summary>
    public List<StepSize> Exact { get; } = [];

    /// <summary>Those since the curvature was last built or sketched.</summary>
    public List<StepSize> Recent { get; } = [];

    public StepSize Last => Recent[^1];

    public bool LastIsExact { get; private set; }

    public bool Damped { get; private set; }

    public bool HasSketched { get; private set; }

    /// <summary>How often a step from an estimated curvature had to be cut back.</summary>
    public int Setbacks { get; set; }

    /// <summary>Whether the curvature changes too fast to be estimated, as it does with heavy-tailed columns.</summary>
    public bool IsRough => Setbacks >= RoughSetbacks;

    /// <summary>How often any step had to be cut back.</summary>
    public int Cuts { get; set; }

    /// <summary>
    /// Whether it is rough, or even fresh curvatures mislead, as a sample's do when they miss a far row.
    /// </summary>
    public bool IsErratic => IsRough || Cuts >= ErraticCuts;

    public int Steps { get; private set; }

    public void Add(StepSize size, PassKind pass, bool damped)
    {
        // A damped step says nothing of the distance to the top.
        size = damped ? size with { Reach = double.PositiveInfinity } : size;
        if (pass != PassKind.Gradient)
        {
            Recent.Clear();
        }

        if (pass == PassKind.Hessian)
        {
            Exact.Add(size);
        }

        Recent.Add(size);
        (LastIsExact, Damped, HasSketched, Steps) = (
            pass == PassKind.Hessian,
            damped,
            HasSketched || pass == PassKind.Sketch,
            Steps + 1
        );
    }
}
