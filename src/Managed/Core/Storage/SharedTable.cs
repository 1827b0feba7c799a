namespace RomPetsc.Storage;

/// <summary>A rank's rows of a table that is too large for any to hold.</summary>
/// <param name="Rows">On all ranks.</param>
/// <param name="Columns">Of doubles.</param>
/// <param name="Numbers">Those of this rank's rows, ascending.</param>
/// <param name="Fill">Gives a row by its place among them, in room that holds zeros.</param>
internal sealed record SharedTable(long Rows, int Columns, long[] Numbers, Action<int, Span<double>> Fill);
