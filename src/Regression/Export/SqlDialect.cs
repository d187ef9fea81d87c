namespace VectorEngine.Regression;

/// <summary>The databases that a model can be exported to.</summary>
public enum SqlDialect
{
    /// <summary>PostgreSQL.</summary>
    Postgres,

    /// <summary>DuckDB.</summary>
    DuckDb,

    /// <summary>SQLite 3.35 or later, with its mathematical functions; 3.42 for dates.</summary>
    Sqlite,

    /// <summary>Microsoft SQL Server 2017 or later.</summary>
    SqlServer,
}
