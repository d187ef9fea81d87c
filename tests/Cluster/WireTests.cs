namespace VectorEngine.Tests;

public class WireTests
{
    [Fact]
    public void Code_and_whatever_owns_or_reaches_something_is_refused()
    {
        using Table table = Data.Rows("x 1");
        object[] refused =
        [
            () => 1,
            table,
            DataSource.From(table),
            new FileInfo("x"),
            typeof(int),
            new List<Action>(),
            (nint)1,
            new FitJob("y ~ x", null, null, default),
            new FitOptions(),
            new HashSet<string>(StringComparer.OrdinalIgnoreCase),
        ];
        Assert.All(refused, value =>
            Assert.Contains(
                "not plain data",
                Assert.Throws<InvalidDataException>(() => Wire.Bytes(value)).Message,
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void Whatever_a_request_or_a_reply_is_declared_to_hold_can_travel()
    {
        Type[] ours =
        [
            .. new[]
            {
                typeof(Table),
                typeof(Design),
                typeof(LogisticModel),
                typeof(CsvOptions),
                typeof(Kernel),
                typeof(Crew),
            }.SelectMany(one => one.Assembly.GetTypes()),
        ];
        static Type Open(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        static IEnumerable<Type> Bases(Type type) =>
            type is null ? [] : [Open(type), .. type.GetInterfaces().Select(Open), .. Bases(type.BaseType)];

        // Sums has a codec of its own, an encoding goes by its name, and the others are only ever run where they were made.
        HashSet<Type> seen =
        [
            typeof(Sums),
            typeof(System.Text.Encoding),
            typeof(DenseCopy),
            typeof(ScoringDesign),
            ours.Single(type => type.Name == "Closure`1"),
        ];
        List<string> refused = [];
        void Visit(Type type, string path)
        {
            Array.ForEach(type.HasElementType ? [type.GetElementType()] : type.GenericTypeArguments, part =>
                Visit(part, path)
            );
            if (type.HasElementType || type.IsGenericParameter || !seen.Add(type = Open(type)))
            {
                return;
            }

            if (!KnownTypes.Has(type))
            {
                refused.Add($"{path}: {type}");
            }

            if (ours.Contains(type))
            {
                Array.ForEach(KnownTypes.FieldsOf(type), field => Visit(field.FieldType, $"{type.Name}.{field.Name}"));
                Array.ForEach(Array.FindAll(ours, other => Bases(other).Contains(type)), other =>
                    Visit(other, type.Name)
                );
                foreach (Type asked in type.GetInterfaces().Append(type.BaseType).OfType<Type>())
                {
                    bool hasReply =
                        Open(asked) == typeof(IRequest<>)
                        || Open(asked) == typeof(Pass<>)
                        || Open(asked) == typeof(IWorkOrder<>);
                    Array.ForEach(hasReply ? asked.GenericTypeArguments : [], reply => Visit(reply, type.Name));
                }
            }
        }

        Visit(typeof(IWorkOrder<>), "");
        Visit(typeof(OrderFailure), "");
        Assert.Contains(typeof(ScanSummary), seen);
        Assert.True(refused.Count == 0, string.Join('\n', refused));
    }

    [Fact]
    public void A_message_that_is_cut_or_names_an_unknown_type_is_refused()
    {
        byte[] whole = Wire.Bytes(new GivenPath("a", "/b"));
        Assert.Equal(new("a", "/b"), (GivenPath)new Definitions().ReadReply([whole[..7], [], whole[7..]]));
        byte[][] damaged =
        [
            .. Enumerable.Range(0, whole.Length).Select(length => whole[..length]),
            [1, 0, 0, 0, 64],
            [2, 5, 0, 0, 0],
        ];
        Assert.All(damaged, bytes => Assert.Throws<InvalidDataException>(() => new Definitions().ReadReply([bytes])));
    }

    [Fact]
    public void A_long_message_goes_in_pieces_and_a_lasting_object_goes_once()
    {
        (Definitions asking, Definitions answering, Definitions.Reader reader) = (new(), new(), new());
        var lasting = new Partitioning(null, [.. Enumerable.Range(0, 3_000_000).Select(i => (long)i)], []);
        List<byte[]> first = asking.WriteRequest(new[] { lasting }, reader),
            second = asking.WriteRequest(new[] { lasting }, reader);
        Assert.InRange(first.Max(piece => piece.Length), 1, WireWriter.PieceBytes + 8);
        Assert.InRange(second.Sum(piece => piece.Length), 1, 40);
        Partitioning arrived = ((Partitioning[])answering.ReadRequest(first))[0];
        Assert.True(lasting.Starts.AsSpan().SequenceEqual(arrived.Starts));
        Assert.Same(arrived, ((Partitioning[])answering.ReadRequest(second))[0]);
        Assert.Same(lasting, asking.ReadReply(answering.WriteReply(arrived)));
    }

    [Theory]
    [InlineData(16, 2)]
    [InlineData(31_250, 64)]
    [InlineData(100_003, 7)]
    public void Workers_get_even_shares_that_merge_into_few_replies(int count, int workers)
    {
        int[] parts = [.. Enumerable.Range(0, count)];
        int[] owners = Shares.Of(parts, [.. parts.Select(_ => 1000L)], [.. Enumerable.Repeat(8, workers)]);
        Assert.Equal(workers, owners.Distinct().Count());
        foreach (IGrouping<int, int> own in parts.GroupBy(part => owners[part]))
        {
            using var tree = new MergeTree<ScoreTally>();
            own.ToList().ForEach(part => tree.Add(new(part, 1, 0, new())));
            Assert.InRange(tree.Branches.Count, 1, 10);
            Assert.InRange(own.Count() * (double)workers / count, 0.93, 1.07);
        }
    }

    [Fact]
    public void A_sum_has_the_same_bits_however_the_partitions_are_shared_out()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50; trial++)
        {
            double[] values =
            [
                .. random.Normals(1 + random.Next(40)).Select(value => value * Math.Exp(10 * random.Normal())),
            ];
            double Total(Func<int, int> workerOf, int[] parts)
            {
                List<Branch<Sums>> sent = [];
                foreach (IGrouping<int, int> own in parts.GroupBy(workerOf))
                {
                    var worker = new MergeTree<Sums>();
                    foreach (int part in own)
                    {
                        var sum = new Sums(1);
                        sum.Totals[0] = values[part];
                        worker.Add(new(part, 1, 1, sum));
                    }

                    sent.AddRange(worker.Branches);
                }

                using var client = new MergeTree<Sums>();
                sent.OrderBy(branch => branch.First).ToList().ForEach(client.Add);
                using Sums total = client.Total(values.Length, values.Length);
                return total.Totals[0];
            }

            int[] all = [.. Enumerable.Range(0, values.Length)];
            Assert.Equal(Total(_ => 0, all), Total(part => part / (1 + (trial % 7)), all));
            Assert.Equal(Total(_ => 0, all), Total(_ => random.Next(3), all));
            Assert.Throws<InvalidOperationException>(() => Total(_ => 0, all[1..]));
            Assert.Throws<InvalidOperationException>(() => Total(_ => 0, [0, .. all]));
        }
    }
}
