namespace VectorEngine.Regression;

// Version 1 of the model file, field for field. docs/model-file.md describes it; a change here needs a new version.
internal sealed record StoredFile(string Format, int Version, string Checksum, StoredModel Model, LogisticFit Fit);

internal sealed record StoredModel(
    ModelKind Kind,
    string Response,
    StoredLevels Classes,
    string? Weights,
    string? Trials,
    string? Offset,
    bool Intercept,
    StoredVariable[] Variables,
    TermPart[][] Terms,
    string[] Columns,
    double[][] Coefficients,
    double[] Thresholds,
    StoredLimit? Limit);

internal sealed record StoredVariable(string Expression, StoredLevels? Levels);

internal sealed record StoredLevels(string Type, string[] Names);

internal sealed record StoredLimit(double[] Direction, double Tolerance);
