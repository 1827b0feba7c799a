using RomPetsc.Cases;
using RomPetsc.Input;

namespace RomPetsc.Studies.Campaigns;

/// <summary>A row of the input, with its number from 1 and a checksum of the header and all rows up to it.</summary>
internal readonly record struct SampleRow(long Number, CsvRow Cells, ulong Checksum);

/// <summary>The input of a campaign: which column gives which parameter, and the rows as a stream.</summary>
internal sealed class SampleFile : IDisposable
{
    private readonly CsvTable table;
    private readonly IReadOnlyList<Parameter> parameters;
    private readonly int[] parameterColumns, labelColumns;

    /// <summary>Opens a file, or standard input for "-". Settings are the values of --set, and NaN where there is none.</summary>
    public SampleFile(string path, IReadOnlyList<Parameter> parameters, double[] settings)
    {
        this.parameters = parameters;
        table = CsvTable.Open(path, [.. parameters.Select(parameter => parameter.Name)]);
        parameterColumns = [.. parameters.Select(parameter => table.IndexOf(parameter.Name))];
        labelColumns = [.. Enumerable.Range(0, table.Columns.Count).Except(parameterColumns)];
        Defaults = [.. parameters.Zip(settings, (parameter, set) => double.IsNaN(set) ? parameter.Value : set)];
        try
        {
            var findings = new Findings();
            CheckColumns(settings, findings);
            bool units = table.ReadUnits(
                [.. parameterColumns.Where(column => column >= 0).Select(column => new CsvQuantity(column))], findings);
            findings.ThrowIfErrors();
            if (FileSurvey.Of(path) is { } survey)
                (Sha256, ExpectedRows) = (survey.Sha256, Math.Max(0, survey.Lines - table.HeaderOrigin.Line - (units ? 1 : 0)));
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public string Name => table.HeaderOrigin.File!;

    /// <summary>Null for a pipe, which can be read only once.</summary>
    public string? Sha256 { get; }

    /// <summary>From a count of the lines, for showing progress; zero if it is not known.</summary>
    public long ExpectedRows { get; }

    /// <summary>What each parameter is if it has no column.</summary>
    public double[] Defaults { get; }

    /// <summary>The parameters that have no column.</summary>
    public IEnumerable<int> Constant => Enumerable.Range(0, parameters.Count).Where(index => parameterColumns[index] < 0);

    /// <summary>The names of the columns that are not parameters.</summary>
    public IReadOnlyList<string> Labels => [.. labelColumns.Select(column => table.Columns[column])];

    public IEnumerable<string> LabelsOf(CsvRow row) => labelColumns.Select(row.Text);

    /// <summary>Can be read once.</summary>
    public IEnumerable<SampleRow> Rows()
    {
        long number = 0;
        ulong checksum = table.Columns.Aggregate(14695981039346656037 + (ulong)table.TrustedMark, Mix);
        foreach (int column in parameterColumns.Where(column => column >= 0 && table.UnitOf(column) is { IsSi: false }))
            checksum = Mix(checksum, FormattableString.Invariant($"{column} {table.UnitOf(column)!.ToSi(1)}"));
        foreach (CsvRow row in table.Rows())
        {
            for (int column = 0; column < table.Columns.Count; column++)
                checksum = Mix(checksum, row.Text(column));
            yield return new SampleRow(++number, row, checksum);
        }
        if (number == 0)
            throw new InputException(
                new Diagnostic(table.HeaderOrigin, "There are no samples below the header.", "Add a row for each."));
    }

    /// <summary>The row's parameters, with NaN for those that cannot be read; and why not, or else null.</summary>
    public (double[] Values, string? Problem) ParametersOf(CsvRow row)
    {
        double[] values = [.. Defaults];
        List<Diagnostic>? diagnostics = null;
        for (int index = 0; index < values.Length; index++)
        {
            if (parameterColumns[index] < 0)
                continue;
            row.TryNumber(parameterColumns[index], out double? value, out Diagnostic? diagnostic);
            values[index] = value ?? double.NaN;
            if (value is null)
                (diagnostics ??= []).Add(diagnostic ?? new(row.Origin, $"There is no value for {parameters[index].Name}."));
        }
        return (values, diagnostics is null
            ? null
            : $"Line {row.Line}: {string.Join(' ', diagnostics.Distinct().Select(each => each with { Origin = default }))}");
    }

    public void Dispose() => table.Dispose();

    /// <summary>FNV-1a over a cell and its end. It guards against slips, not against forgery.</summary>
    private static ulong Mix(ulong checksum, string cell)
    {
        const ulong Prime = 1099511628211;
        foreach (char letter in cell)
            checksum = (checksum ^ letter) * Prime;
        return checksum * Prime;
    }

    private void CheckColumns(double[] settings, Findings findings)
    {
        string[] unset = [.. Constant.Where(index => double.IsNaN(settings[index])).Select(index => parameters[index].Name)];
        foreach (string label in Labels.Where(label => label.Length > 0))
        {
            // Any single letter is one slip away from any other.
            string bare = CsvLayout.SplitUnit(label).Name;
            if (Spelling.Nearest(bare, unset.Where(name => name.Length > 1 || bare.Length > 1)) is { } meant)
            {
                findings.Error(
                    table.HeaderOrigin,
                    $"Column '{TextFile.Excerpt(label)}' is not a parameter. Did you mean '{meant}'?",
                    $"If it is only a label, rename it, or give {meant} its value with --set.");
            }
        }
        foreach (var (index, parameter) in parameters.Index())
        {
            if (parameterColumns[index] >= 0 && !double.IsNaN(settings[index]))
                findings.Error(table.HeaderOrigin, $"{parameter.Name} has a column, and is also given by --set.", "Keep one.");
        }
        if (findings.Errors.Count == 0 && Constant.Count() == parameters.Count)
        {
            findings.Error(
                table.HeaderOrigin,
                "No column is named after a parameter of the model.",
                parameters.Count == 0
                    ? "It has none."
                    : $"It has {string.Join(", ", parameters.Select(parameter => parameter.Name))}.");
        }
    }
}
