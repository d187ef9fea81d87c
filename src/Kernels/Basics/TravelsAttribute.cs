namespace VectorEngine.Kernels.Basics;

/// <summary>
/// Says that a type is plain data which may go to or from a worker, field by field. It holds for derived types and
/// implementations too. It lies here because the lowest types that travel are the kernels' formulas.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface)]
internal sealed class TravelsAttribute : Attribute;
