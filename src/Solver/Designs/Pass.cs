namespace VectorEngine.Solver.Designs;

/// <summary>A sum over a design's blocks, as plain data.</summary>
[Travels]
internal abstract class Pass<TReply>
    where TReply : class, ISummary<TReply>
{
    /// <summary>The rows to take; all by default.</summary>
    public RowSample Sample { get; init; }

    /// <summary>
    /// How many matrices XᵀWX a reply holds; a fraction for one that only that share of the rows goes into.
    /// </summary>
    public virtual double Grams => 0;

    /// <summary>The reply for no rows.</summary>
    public abstract TReply Start(Layout layout);

    public abstract void Add(Block block, TReply reply);

    /// <summary>Whether more rows could no longer change what the caller makes of the reply.</summary>
    public virtual bool IsSettled(TReply reply) => false;

    /// <summary>Work on a partition's whole reply that is best done where its rows are, such as a sort.</summary>
    public virtual void Finish(TReply reply, Execution execution) { }
}

/// <summary>A pass through a design's views.</summary>
internal sealed class PassRequest<TReply>(Design design, Pass<TReply> pass) : IRequest<TReply>
    where TReply : class, ISummary<TReply>
{
    public TReply Answer(Partition partition, Execution execution)
    {
        TReply reply = BlockLoop.Run(design, partition, execution, pass);
        pass.Finish(reply, execution);
        return reply;
    }
}
