using RomPetsc.Cases.Sections;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>Reads a case file. An <see cref="InputException"/> lists every error in it, in the order of its lines.</summary>
internal static class CaseReader
{
    private const int MostErrorsShown = 100;

    /// <summary>
    /// Reads the file and its tables, and checks its values over the parameters' ranges. Warnings go to the findings.
    /// </summary>
    public static CaseDefinition Read(string path, Findings findings, double? timeTolerance = null)
    {
        var own = new Findings();
        Dictionary<string, string> tables = [];
        var source = new CaseSource(path, TextFile.Read(path, CaseLimits.FileBytes), tables) { TimeTolerance = timeTolerance };
        CaseDefinition definition = Parse(source, own, name =>
            tables.TryGetValue(name, out string? text) ? text : tables[name] = TextFile.Read(Beside(path, name)));
        if (own.Errors.Count == 0)
            CaseChecks.WarnOfUnusedParameters(definition, own);
        CaseChecks.CheckRanges(definition, own);
        foreach (Diagnostic warning in own.Warnings.OrderBy(diagnostic => diagnostic.Origin.Line))
            findings.Warn(warning.Origin, warning.Cause, warning.Fix);
        ThrowIfErrors(own, path);
        return definition;
    }

    /// <summary>Reads a case again, quickly: it opens no file, and leaves its values to <see cref="CaseChecks"/>.</summary>
    public static CaseDefinition Read(CaseSource source)
    {
        var findings = new Findings();
        CaseDefinition definition = Parse(source, findings, name => source.Tables.GetValueOrDefault(name)
            ?? throw new InputException(new Diagnostic(new Origin(name), "This table was not saved with the case.")));
        ThrowIfErrors(findings, source.Path);
        return definition;
    }

    /// <summary>Where a path that is written in a case file leads.</summary>
    public static string Beside(string casePath, string path) => Path.Combine(Path.GetDirectoryName(casePath) ?? "", path);

    /// <summary>The case as far as it can be read. Where the findings have errors, it has stand-ins.</summary>
    private static CaseDefinition Parse(CaseSource source, Findings findings, Func<string, string> tableText)
    {
        var reader = new ValueReader(findings);
        Section top = reader.Open(TomlDocument.Parse(source.Text, source.Path, caseSensitiveTable: "parameters", findings));
        List<Parameter> parameters = ParameterSection.Read(reader.Open(top.Optional("parameters")), reader);
        reader.Declare(parameters);
        MeshSettings mesh = MeshSection.Read(Table("mesh", "file"), source.Path, reader);
        var (times, time) = TimeSection.Read(Table("time", "end, and steps or tolerance"), reader);
        if (source.TimeTolerance is not null)
            time = time with { Tolerance = source.TimeTolerance, Scheme = TimeScheme.Sdirk2 };
        var loads = new LoadReader(reader, times[^1], time, source, tableText);
        List<Probe> probes = Each(top.Optional("probes"), entry => PointSections.ReadProbe(entry, reader));
        string[] probeNames = [.. probes.Select(probe => probe.Name)];
        TomlEntry? materials = top.Required("materials", "a table [materials.GROUP] for each group of cells");
        if (materials?.Value is TomlTable { Entries.Count: 0 })
            findings.Error(materials.Origin, "[materials] is empty.", "Add a table [materials.GROUP] for each group of cells.");
        List<MaterialDefinition> rocks = Groups(materials, entry => MaterialSection.Read(entry, reader, loads));
        bool allDry = rocks.Count > 0 && rocks.TrueForAll(rock => rock.IsDry);
        WaterDefinition water = allDry && top.Optional("water") is null ? WaterSection.Unused : WaterSection.Read(
            Table("water", "law = \"iapws\", or density, bulk_modulus, heat_capacity, viscosity and thermal_expansion"), reader);
        InitialState initial = InitialSection.Read(Table("initial", "temperature and pressure"), reader, rocks);

        var definition = new CaseDefinition
        {
            Source = source,
            Mesh = mesh,
            Gravity = ReadGravity(top.Optional("gravity"), mesh.Axisymmetric, reader),
            Times = times,
            Time = time,
            Parameters = parameters,
            Water = water,
            Materials = rocks.ConvertAll(rock => rock.Within(initial, water, source)),
            Initial = initial,
            Boundaries =
                Groups(top.Optional("boundaries"), entry => BoundarySection.Read(entry, reader, loads, water, initial)),
            PointSources = Groups(top.Optional("sources"), entry => PointSections.ReadSource(entry, reader, loads)),
            Probes = probes,
            Lines = LineSection.Limited(Groups(top.Optional("lines"), entry => LineSection.Read(entry, reader)), findings),
            Quantities = Groups(
                top.Optional("quantities"), entry => QuantitySection.Read(entry, probeNames, parameters, times[^1], reader)),
            Training = TrainingSection.Read(
                reader.Open(top.Optional("training")), time.ReportsEveryStep ? null : times.Length - 1, reader),
            AxisLists = reader.AxisLists,
            MeshData = reader.MeshData,
        };
        top.Finish();
        return definition;

        Section Table(string key, string keys) => reader.Open(top.Required(key, $"a table [{key}] with {keys}"));

        List<T> Each<T>(TomlEntry? table, Converter<TomlEntry, T> read) =>
            reader.Open(table).Named(CaseLimits.Entries).ConvertAll(read);

        List<T> Groups<T>(TomlEntry? table, Converter<TomlEntry, T> read)
        {
            List<TomlEntry> entries = reader.Open(table).Named(CaseLimits.Entries);
            if (entries.Find(entry => entry.Value is not TomlTable) is { } stray)
            {
                string fix = Section.Misplaced(stray.Name) ?? $"Put such keys under a header with a name, [{table!.Key}.NAME].";
                findings.Error(stray.Origin, $"'{TextFile.Excerpt(stray.Name)}' stands directly under [{table!.Key}].", fix);
            }
            return entries.FindAll(entry => entry.Value is TomlTable).ConvertAll(read);
        }
    }

    private static Point3 ReadGravity(TomlEntry? entry, bool axisymmetric, ValueReader reader)
    {
        Point3 gravity = reader.Point(entry) ?? default;
        if (axisymmetric && (gravity.X != 0 || gravity.Z != 0))
        {
            reader.Findings.Error(
                entry!.Origin, "In axisymmetry, gravity must lie along the axis, y.", "Write gravity = [0, -9.81].");
        }
        return gravity;
    }

    private static void ThrowIfErrors(Findings findings, string path)
    {
        if (findings.Errors.Count == 0)
            return;

        // Those of load tables follow, in the order in which they were found.
        List<Diagnostic> errors =
            [.. findings.Errors.Distinct().OrderBy(error => error.Origin.File == path ? error.Origin.Line : int.MaxValue)];
        if (errors.Count - MostErrorsShown is > 0 and int more)
            errors = [.. errors[..MostErrorsShown], new Diagnostic(new Origin(path), $"There are {more} more errors.")];
        throw new InputException(errors);
    }
}
