namespace RomPetsc.Meshes;

/// <summary>Reads one mesh of one format. Whatever cannot be used gives an <see cref="InputException"/>.</summary>
internal interface IMeshReader
{
    /// <summary>Runs through the files and keeps this rank's share. It exchanges nothing, so a rank may fail alone.</summary>
    void Scan();

    /// <summary>Collective, once every rank has scanned the same files.</summary>
    Mesh ToMesh();
}
