namespace RomPetsc.Storage;

/// <summary>A kind of HDF5 file that RomPetsc keeps. docs/reference/file-formats.md describes each.</summary>
/// <param name="Name">The root's attribute <c>format</c>.</param>
/// <param name="Version">The root's attribute <c>version</c> in files written now. Every earlier one must stay readable.</param>
/// <param name="Noun">What messages call it.</param>
internal sealed record StoreFormat(string Name, int Version, string Noun);
