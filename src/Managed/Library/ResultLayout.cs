using RomPetsc.Cases;
using RomPetsc.Output;

namespace RomPetsc;

/// <summary>What all the results of one case have in common, in forms that a caller cannot change.</summary>
internal sealed class ResultLayout
{
    public ResultLayout(CaseDefinition definition, int dimension)
    {
        (Table, Dimension) = (new ProbeTable(definition, dimension), dimension);
        Names = [.. Table.Columns.Select(column => column.Name)];
        Times = definition.Times.AsReadOnly();
    }

    public ProbeTable Table { get; }

    public int Dimension { get; }

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<double> Times { get; }

    /// <inheritdoc cref="RunResult.TimeError"/>
    public double TimeError { get; init; } = double.NaN;
}
