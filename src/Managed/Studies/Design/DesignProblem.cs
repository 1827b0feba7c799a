using System.Globalization;
using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Studies.Design;

/// <summary>One of a study's quantities must stay above or below a level.</summary>
internal sealed record Requirement(string Text, int Quantity, bool Above, double Level)
{
    /// <summary>In the quantity's unit, with the error taken at its worst. Negative where the requirement holds.</summary>
    public double Excess(double value, double error) => (Above ? Level - value : value - Level) + error;
}

/// <summary>What a design is asked to do, as the user has written it. Null stands for a default.</summary>
internal sealed record DesignRequest(
    IReadOnlyList<string> Over, string? Minimize, string? Maximize, IReadOnlyList<string> Require, double? Confidence, int? Count,
    int Seed);

/// <summary>A <see cref="DesignRequest"/> that has been checked against its model.</summary>
internal sealed class DesignProblem
{
    public const int MostCount = 1_000_000;
    public const double DefaultConfidence = 0.95;

    /// <summary>The first scan visits every corner of their ranges.</summary>
    private const int MostDesignParameters = 6;

    /// <summary>By default so many draws are expected to fail, which gives their share to about a seventh.</summary>
    private const int ExpectedFailures = 50, LeastDefaultCount = 500;

    public DesignProblem(ReducedModel model, Parameter[] parameters, DesignRequest request)
    {
        (Parameters, Quantities, Seed) = (parameters, new StudyQuantities(model), request.Seed);
        (Confidence, Maximizes) = (request.Confidence ?? DefaultConfidence, request.Maximize is not null);
        var findings = new Findings();
        Over = ReadOver(request.Over, findings);
        Objective = ReadObjective(request, findings);
        Requirements = [.. request.Require.Select(text => ReadRequirement(text, findings)).OfType<Requirement>()];
        if (request.Require.Count == 0)
            findings.Error(default, "A design needs a requirement.", "Give one, as in --require 'hottest<363'.");
        Count = ReadCount(request.Count, findings);
        findings.ThrowIfErrors();
    }

    public Parameter[] Parameters { get; }

    /// <summary>The indices of the design parameters.</summary>
    public int[] Over { get; }

    public Formula Objective { get; }

    public bool Maximizes { get; }

    public StudyQuantities Quantities { get; }

    public Requirement[] Requirements { get; }

    public double Confidence { get; }

    /// <summary>Of the draws in the search, and again in each check. It is 1 if nothing is uncertain.</summary>
    public int Count { get; }

    public int Seed { get; }

    public bool IsUncertain => Enumerable.Range(0, Parameters.Length).Any(IsDrawn);

    /// <summary>The parameters, with the design parameters fixed at these fractions of their ranges.</summary>
    public Parameter[] At(double[] place)
    {
        Parameter[] fixedThere = [.. Parameters];
        foreach (var (index, fraction) in Over.Zip(place))
        {
            double value = Parameters[index].At(fraction);
            fixedThere[index] = Parameters[index] with { Value = value, Low = value, High = value };
        }
        return fixedThere;
    }

    /// <summary>The objective, with its sign turned if it is maximised.</summary>
    public double Cost(double[] place)
    {
        double[] values = [.. At(place).Select(parameter => parameter.Value)];
        double value = Objective.Evaluate(values);
        if (!double.IsNaN(value))
            return Maximizes ? -value : value;
        string where = string.Join(", ", Over.Select(index => $"{Parameters[index].Name} = {Wording.Of(values[index])}"));
        throw new InputException($"The formula '{TextFile.Excerpt(Objective.Text)}' has no value at {where}.");
    }

    /// <summary>For a <see cref="StudyJournal"/>.</summary>
    public Dictionary<string, string> Settings(string digest) => new(StudyJournal.Settings("design", digest, Parameters, Seed))
    {
        ["--over"] = string.Join(',', Over.Select(index => Parameters[index].Name)),
        ["the objective"] = $"{(Maximizes ? "--maximize" : "--minimize")} {Objective.Canonical}",
        ["--require"] = string.Join(' ', Requirements.Select(each => each.Text)),
        ["--confidence"] = Invariant($"{Confidence}"),
        ["--count"] = Invariant($"{Count}"),
    };

    private string[] Names => [.. Parameters.Select(parameter => parameter.Name)];

    private bool IsDrawn(int index) => Parameters[index].Varies && !Over.Contains(index);

    private int[] ReadOver(IEnumerable<string> lists, Findings findings)
    {
        var origin = new Origin("--over");
        var over = new List<int>();
        string[] names = [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Where(name => name != "")];
        foreach (string name in names)
        {
            int index = Spelling.IndexOf(name, Names);
            if (index < 0)
                findings.Error(origin, $"There is no parameter '{name}'.", Spelling.Suggest(name, Names));
            else if (over.Contains(index))
                findings.Error(origin, $"'{Names[index]}' is given twice.");
            else if (Parameters[index].Varies)
                over.Add(index);
            else
                findings.Error(origin, $"'{Names[index]}' is fixed.", "It needs a trained range, and no value from --set.");
        }
        if (names.Length is 0 or > MostDesignParameters)
            findings.Error(origin, $"A design takes 1 to {MostDesignParameters} parameters, not {names.Length}.");
        return [.. over];
    }

    private Formula ReadObjective(DesignRequest request, Findings findings)
    {
        if (request.Minimize is null == request.Maximize is null)
        {
            findings.Error(default, "A design needs either --minimize or --maximize.", "Give one, with a formula.");
            return Formula.Unreadable;
        }
        var origin = new Origin(Maximizes ? "--maximize" : "--minimize");
        bool overIsKnown = findings.Errors.Count == 0;
        string fix = $"Write a formula of the parameters in --over: {string.Join(", ", Over.Select(index => Names[index]))}.";
        try
        {
            Formula formula = FormulaParser.Parse(request.Maximize ?? request.Minimize!, Names, Dependence.Parameters, origin);
            foreach (int index in formula.ParametersUsed.Where(index => overIsKnown && IsDrawn(index)))
                findings.Error(origin, $"'{Names[index]}' is uncertain, and not a design parameter.", fix);
            if (overIsKnown && !formula.ParametersUsed.Any(index => Parameters[index].Varies))
                findings.Error(origin, "The formula does not depend on the design.", fix);
            return formula;
        }
        catch (InputException refusal)
        {
            // The parser's advice is for a case file.
            foreach (Diagnostic error in refusal.Diagnostics)
                findings.Error(
                    origin, error.Cause, error.Fix?.StartsWith("Declare", StringComparison.Ordinal) is true ? fix : error.Fix);
            return Formula.Unreadable;
        }
    }

    private Requirement? ReadRequirement(string text, Findings findings)
    {
        var origin = new Origin($"--require {text}");
        int at = text.AsSpan().LastIndexOfAny('<', '>');
        string number = text[(at + 1)..].TrimStart('=').Replace('−', '-').Trim();
        if (at <= 0 || !double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double level)
            || !double.IsFinite(level))
        {
            findings.Error(
                origin, "This is not NAME<VALUE or NAME>VALUE, with a plain number in SI units.",
                "Put it in quotes, since the shell takes < and > for itself.");
            return null;
        }
        var (name, above) = (text[..at].Trim(), text[at] == '>');
        return Quantities.Watch(name, lowest: above, origin, findings) is { } quantity
            ? new Requirement($"{name}{text[at]}{number}", quantity, above, level)
            : null;
    }

    private int ReadCount(int? given, Findings findings)
    {
        if (!IsUncertain)
            return 1;
        int count = given ?? (int)Math.Clamp(Math.Round(ExpectedFailures / (1 - Confidence)), LeastDefaultCount, MostCount);

        // The rule of three: that none of n draws fails shows only that the chance of failing is below 3/n.
        double least = Math.Ceiling(3 / (1 - Confidence) - 1e-6);
        if (count < least)
        {
            findings.Error(
                default, Invariant($"{count} draws cannot show a confidence of {Confidence}; that takes at least {least}."),
                least > MostCount ? "Lower --confidence." : "Raise --count.");
        }
        return count;
    }
}
