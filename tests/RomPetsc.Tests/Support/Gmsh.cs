namespace RomPetsc.Tests.Support;

/// <summary>Runs the installed Gmsh. A skippable test is skipped where there is none.</summary>
internal static class Gmsh
{
    /// <summary>Meshes a geometry, with options such as "-2 -order 2", and gives the mesh's path.</summary>
    public static string Mesh(Scratch scratch, string geometry, string options, string name = "mesh")
    {
        Skip.IfNot(Tool.IsInstalled("gmsh"), "Gmsh is not installed.");
        string mesh = scratch[name + ".msh"];
        new Tool { Program = "gmsh" }.Run([scratch.Write(name + ".geo", geometry + "\n"), .. options.Split(' '), "-o", mesh])
            .Expect(0);
        return mesh;
    }
}
