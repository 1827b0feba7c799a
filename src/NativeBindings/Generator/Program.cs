using RomPetsc.Generator;

if (args is not [var header, var list, var managedOutput, var nativeOutput, .. var compilerFlags])
{
    Console.Error.WriteLine("Usage: HEADER LIST OUTPUT.g.cs OUTPUT.g.c [COMPILER FLAGS]. Run scripts/generate-bindings.sh.");
    return 2;
}

try
{
    var names = File.ReadLines(list).Select(line => line.Split('#')[0].Trim()).Where(name => name.Length > 0);
    using var declarations = new Declarations(header, compilerFlags, names);
    File.WriteAllText(managedOutput, ManagedWriter.Write(declarations));
    File.WriteAllText(nativeOutput, SignatureWriter.Write(declarations));
    return 0;
}
catch (InvalidDataException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
