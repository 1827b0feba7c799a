using System.Runtime.InteropServices;

namespace RomPetsc.Interop.Loading;

/// <summary>The C library that links PETSc, SLEPc and MPI, loaded and checked. Its handle finds every symbol.</summary>
internal sealed unsafe record Shim(nint Handle, PetscBuild Build)
{
    public const string FileName = "librompetsc_native.so";
    public const string Variable = "ROMPETSC_NATIVE";

    private const string Rebuild = "Load the PETSc that it was built for, or build it again with scripts/build.sh.";

    /// <summary>Looks only at <paramref name="chosen"/>, if set; else in <paramref name="folder"/>, then the cache.</summary>
    public static Shim Find(string? chosen, string folder)
    {
        if (!string.IsNullOrEmpty(chosen))
        {
            string file = Path.GetFullPath(Directory.Exists(chosen) ? Path.Combine(chosen, FileName) : chosen);
            return File.Exists(file) ? Open(file) : throw new PetscUnavailableException(
                $"PETSc is out of reach: {Variable} is set, but {file} does not exist. "
                + $"Unset {Variable}, or point it at the {FileName} that scripts/build.sh builds.");
        }

        string beside = Path.Combine(folder, FileName);
        return File.Exists(beside) ? Open(beside) : ShimCache.ForUser().Open();
    }

    public static Shim Open(string file)
    {
        nint handle = Load(file);
        try
        {
            return new Shim(handle, Inspect(handle, file));
        }
        catch (PetscUnavailableException)
        {
            NativeLibrary.Free(handle);
            throw;
        }
    }

    private static nint Load(string file)
    {
        try
        {
            return NativeLibrary.Load(file);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The loader's own words come last, after .NET's general advice.
            string reason = error.Message.TrimEnd().Split('\n')[^1];
            throw new PetscUnavailableException($"{file} could not be loaded: {reason}. {Rebuild}");
        }
    }

    private static PetscBuild Inspect(nint handle, string file)
    {
        int abi = ((delegate* unmanaged<int>)Export(nameof(RomGetAbi)))();
        if (abi != (int)RomAbi.ROM_ABI)
        {
            throw new PetscUnavailableException($"{file} belongs to another version of RomPetsc: it has interface {abi}, "
                + $"not {(int)RomAbi.ROM_ABI}. Build it again with scripts/build.sh.");
        }

        var getTrait = (delegate* unmanaged<RomSide, RomTrait, int>)Export(nameof(RomGetTrait));
        var compiled = PetscBuild.Read(trait => getTrait(RomSide.ROM_COMPILED, trait));
        var loaded = PetscBuild.Read(trait => getTrait(RomSide.ROM_LOADED, trait));
        if (!compiled.Fits(loaded))
            throw new PetscUnavailableException($"{file} was built for {compiled}, but found {loaded}. {Rebuild}");

        foreach (string symbol in Symbols)
            Export(symbol);
        return loaded;

        nint Export(string symbol) => NativeLibrary.TryGetExport(handle, symbol, out nint address)
            ? address
            : throw new PetscUnavailableException($"{symbol} is missing from {file} and the libraries it links. {Rebuild}");
    }
}
