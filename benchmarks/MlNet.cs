using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace VectorEngine.Benchmarks;

/// <summary>ML.NET's L-BFGS on two threads, with the data already in its own cache.</summary>
internal sealed class MlNet
{
    private readonly MLContext context = new(seed: 1);
    private readonly SchemaDefinition schema = SchemaDefinition.Create(typeof(Row));
    private readonly IDataView data;

    public MlNet(double[] y, int width, Func<int, VBuffer<float>> features)
    {
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        IEnumerable<Row> rows = y.Select(
            (value, i) =>
                new Row
                {
                    Label = value > 0,
                    Class = (uint)value,
                    Features = features(i),
                }
        );
        schema[nameof(Row.Class)].ColumnType = new KeyDataViewType(typeof(uint), (int)y.Max() + 1);
        data = context.Data.Cache(
            context.Data.LoadFromEnumerable(rows, schema),
            nameof(Row.Label),
            nameof(Row.Class),
            nameof(Row.Features)
        );
        _ = data.GetColumn<bool>(nameof(Row.Label)).Count();
    }

    public MlNet(double[] y, double[][] x)
        : this(y, x.Length, i => new VBuffer<float>(x.Length, Array.ConvertAll(x, column => (float)column[i]))) { }

    /// <summary>The intercept, then the slopes.</summary>
    public double[] Fit() => Estimates(Trainer());

    /// <summary>The same with the ridge that scikit-learn calls C = 1.</summary>
    public double[] FitRidge(float tolerance) => Estimates(Trainer(ridge: 1, tolerance));

    /// <summary>For each class after the first, its intercept and slopes against the first.</summary>
    public double[] FitClasses(float tolerance)
    {
        MaximumEntropyModelParameters model = context
            .MulticlassClassification.Trainers.LbfgsMaximumEntropy(
                new LbfgsMaximumEntropyMulticlassTrainer.Options
                {
                    LabelColumnName = nameof(Row.Class),
                    L1Regularization = 0,
                    L2Regularization = 0,
                    NumberOfThreads = Race.Threads,
                    OptimizationTolerance = tolerance,
                }
            )
            .Fit(data)
            .Model;
        VBuffer<float>[] weights = [];
        model.GetWeights(ref weights, out _);
        float[][] all = [.. model.GetBiases().Zip(weights, (bias, slopes) => (float[])[bias, .. slopes.DenseValues()])];
        return [.. all.Skip(1).SelectMany(own => own.Zip(all[0], (a, b) => (double)a - b))];
    }

    /// <summary>Scores a row many times, and returns the sum.</summary>
    public Func<double> Engine(float[] features, int times)
    {
        var engine = context.Model.CreatePredictionEngine<Row, Scored>(
            Trainer().Fit(data),
            inputSchemaDefinition: schema
        );
        (var row, var scored) = (new Row { Features = new VBuffer<float>(features.Length, features) }, new Scored());
        return () =>
        {
            double sum = 0;
            for (int i = 0; i < times; i++)
            {
                engine.Predict(row, ref scored);
                sum += scored.Probability;
            }

            return sum;
        };
    }

    private double[] Estimates(LbfgsLogisticRegressionBinaryTrainer trainer)
    {
        LinearBinaryModelParameters model = trainer.Fit(data).Model.SubModel;
        return [model.Bias, .. model.Weights.Select(weight => (double)weight)];
    }

    private LbfgsLogisticRegressionBinaryTrainer Trainer(float ridge = 0, float? tolerance = null)
    {
        var options = new LbfgsLogisticRegressionBinaryTrainer.Options
        {
            L1Regularization = 0,
            L2Regularization = ridge,
            NumberOfThreads = Race.Threads,
        };
        options.OptimizationTolerance = tolerance ?? options.OptimizationTolerance;
        return context.BinaryClassification.Trainers.LbfgsLogisticRegression(options);
    }

    private sealed class Row
    {
        public bool Label { get; set; }

        public uint Class { get; set; }

        public VBuffer<float> Features { get; set; }
    }

    private sealed class Scored
    {
        public float Probability { get; set; }
    }
}
