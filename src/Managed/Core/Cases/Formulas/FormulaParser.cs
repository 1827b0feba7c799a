using System.Globalization;
using System.Text;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases.Formulas;

/// <summary>
/// Recursive descent over this grammar, folding constants as it goes:
/// sum = product {(+|-) product}; product = signed {(*|/) signed}; signed = (+|-) signed | atom [^ signed];
/// atom = number | name | name(sum {, sum}) | (sum).
/// </summary>
internal sealed class FormulaParser
{
    public const int MostLetters = 10_000;
    public const int MostDepth = 100;

    private static readonly string[] Axes = ["x", "y", "z"];

    private readonly string text;
    private readonly IReadOnlyList<string> parameters;
    private readonly Dependence allowed;
    private readonly Origin origin;
    private readonly string key;
    private readonly List<Instruction> program = [];
    private readonly StringBuilder canonical = new();
    private int next, depth;

    private FormulaParser(string text, IReadOnlyList<string> parameters, Dependence allowed, Origin origin, string key) =>
        (this.text, this.parameters, this.allowed, this.origin, this.key) = (text, parameters, allowed, origin, key);

    /// <summary>The names, beside the parameters, of what this formula may read at its point.</summary>
    private IReadOnlyList<string> Variables { get; init; } = [];

    private char Current => next < text.Length ? text[next] : '\0';

    /// <summary>Reads a formula, or throws an <see cref="InputException"/> that names the key.</summary>
    public static Formula Parse(
        string text, IReadOnlyList<string> parameters, Dependence allowed, Origin origin = default, string key = "the formula",
        IReadOnlyList<string>? variables = null)
    {
        string plain = text.Replace('−', '-').Replace('–', '-').Replace('×', '*').Replace('·', '*');
        var parser = new FormulaParser(plain.Replace("**", "^", StringComparison.Ordinal), parameters, allowed, origin, key)
        {
            Variables = variables ?? [],
        };
        if (text.Length > MostLetters)
            throw parser.Error($"it is longer than the limit of {MostLetters} characters.", "Use a table for a long history.");
        parser.Sum();
        if (parser.next < parser.text.Length)
            throw parser.Unexpected();
        return parser.program is [{ Operation: Operation.Number } only]
            ? new ConstantFormula(only.Number, origin, text)
            : new Expression(text, parser.canonical.ToString(), [.. parser.program], origin);
    }

    public static bool IsName(string name) => name.Length > 0 && StartsName(name[0]) && name.All(ContinuesName);

    /// <summary>Whether formulas already give this exact name a meaning.</summary>
    public static bool IsReserved(string name) =>
        name is "x" or "y" or "z" or "t" or "pi" || Operations.Functions.ContainsKey(name);

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) =>
        StartsName(letter) || char.IsDigit(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark;

    private void Sum()
    {
        Product();
        while (Take('+', '-') is { } sign)
        {
            Product();
            Emit(sign == '+' ? Operation.Add : Operation.Subtract);
        }
    }

    private void Product()
    {
        Signed();
        while (Take('*', '/') is { } sign)
        {
            Signed();
            Emit(sign == '*' ? Operation.Multiply : Operation.Divide);
        }
    }

    // Every recursion passes through here.
    private void Signed()
    {
        if (++depth > MostDepth)
            throw Error($"it is nested deeper than the limit of {MostDepth}.", "Use fewer brackets inside one another.");
        if (Take('+', '-') is { } sign)
        {
            Signed();
            if (sign == '-')
                Emit(Operation.Negate);
        }
        else
        {
            Atom();
            if (Take('^'))
            {
                Signed();
                Emit(Operation.Power);
            }
        }
        depth--;
    }

    private void Atom()
    {
        if (Take('('))
        {
            Sum();
            Close();
        }
        else if (char.IsAsciiDigit(Current) || Current == '.')
            Number();
        else if (StartsName(Current))
            Name();
        else
        {
            throw Error(
                next < text.Length ? $"a value should stand before '{Rest()}'." : "it ends where a value should follow.",
                Syntax());
        }
    }

    private void Number()
    {
        int start = next;
        while (char.IsAsciiDigit(Current) || Current == '.')
            next++;
        if (text.AsSpan(next) is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            next += 2;
            while (char.IsAsciiDigit(Current))
                next++;
        }
        ReadOnlySpan<char> digits = text.AsSpan(start..next);
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            || !double.IsFinite(number))
            throw Error($"'{TextFile.Excerpt(digits)}' is not a finite number.", "Write numbers like 0.5 or 1.2e-3.");
        Push(new(Operation.Number, Number: number), ConstantFormula.Spell(number));
    }

    private void Name()
    {
        int start = next;
        while (ContinuesName(Current))
            next++;
        string name = text[start..next];
        SkipSpaces();
        if (Current == '(')
        {
            Call(name);
            return;
        }

        int parameter = IsReserved(name) ? -1 : Spelling.IndexOf(name, parameters);
        int axis = Spelling.IndexOf(name, Axes);
        // Otherwise e^(-t) would quietly raise a modulus named E to that power.
        if (name == "e" && Current == '^' && (parameter < 0 || parameters[parameter] != name))
            throw Error("'e' is not known.", "Write exp(a) for e^a.");

        // A parameter of exactly the same name wins over a variable, but one that differs in letter case does not.
        int variable = IsReserved(name) ? -1 : Spelling.IndexOf(name, Variables);
        if (variable >= 0 && (parameter < 0 || (parameters[parameter] != name && Variables[variable] == name)))
            Push(new(Operation.Variable, variable), $"[{Variables[variable]}]");
        else if (parameter >= 0)
            PushVariable(new(Operation.Parameter, parameter), parameters[parameter], Dependence.Parameters);
        else if (axis >= 0)
            PushVariable(new(Operation.Coordinate, axis), Axes[axis], Dependence.Position);
        else if (name == "t")
            PushVariable(new(Operation.Time), name, Dependence.Time);
        else if (name.Equals("pi", StringComparison.OrdinalIgnoreCase))
            Push(new(Operation.Number, Number: Math.PI), "pi");
        else
            throw Error($"'{TextFile.Excerpt(name)}' is not known.", SuggestFor(name));
    }

    private string SuggestFor(string name) => name switch
    {
        "T" or "p" when Variables.Count > 0 => "Write temperature or pressure in full.",
        _ when Spelling.Nearest(name, Variables) is { } nearest => $"Did you mean '{nearest}'?",
        "T" => "This value cannot depend on the temperature. Time is a small t.",
        "p" or "temperature" or "pressure" => "This value cannot depend on the temperature or the pressure.",
        "time" or "Time" => "Time is t.",
        _ when Operations.Functions.ContainsKey(name) => $"Write {name}(...), with brackets.",
        _ when allowed == Dependence.None => Scope(),
        _ when Spelling.Nearest(name, parameters) is { } nearest => $"Did you mean '{nearest}'?",
        _ => $"Declare it in [parameters]. {Scope()}",
    };

    private void Call(string written)
    {
        string name = written.ToLowerInvariant();
        if (!Operations.Functions.TryGetValue(name, out Operation function))
        {
            bool isValue = IsReserved(name) || Spelling.IndexOf(written, parameters) >= 0;
            throw Error(
                $"'{TextFile.Excerpt(written)}' is not a function.",
                isValue ? "Write * to multiply." : Spelling.Suggest(name, Operations.Functions.Keys));
        }
        canonical.Append(function == Operation.Log ? "log" : name);
        Take('(');
        bool takesMany = function is Operation.Min or Operation.Max;
        int count = 0, needed = Operations.Operands(function);
        do
        {
            Sum();
            if (++count > 2 && takesMany)
                Emit(function);
        }
        while (Take(','));
        Close();
        if (takesMany ? count < needed : count != needed)
        {
            string expected = takesMany ? "two or more values" : needed == 1 ? "one value" : "two values";
            throw Error($"{name} takes {expected}, not {count}.", "Commas part values; decimals take a point.");
        }
        Emit(function);
    }

    private void Close()
    {
        if (!Take(')'))
            throw next < text.Length ? Unexpected() : Error("a bracket is left open.", "Add ')'.");
    }

    private bool Take(char sign) => Take(sign, sign) is not null;

    private char? Take(char one, char other)
    {
        SkipSpaces();
        if (Current != one && Current != other)
            return null;
        canonical.Append(Current);
        return text[next++];
    }

    private void SkipSpaces()
    {
        while (char.IsWhiteSpace(Current))
            next++;
    }

    private void PushVariable(Instruction step, string name, Dependence needed)
    {
        if ((allowed & needed) == 0)
            throw Error($"'{name}' cannot be used in this key.", Scope());
        Push(step, name);
    }

    private void Push(Instruction step, string spelling)
    {
        program.Add(step);
        canonical.Append(spelling);
    }

    private void Emit(Operation operation)
    {
        int operands = Operations.Operands(operation);
        Instruction first = program[^operands], last = program[^1];
        if (first.Operation != Operation.Number || last.Operation != Operation.Number)
        {
            program.Add(new(operation));
            return;
        }
        program.RemoveRange(program.Count - operands, operands);
        double value = operands == 1
            ? Operations.Apply(operation, last.Number)
            : Operations.Apply(operation, first.Number, last.Number);
        program.Add(new(Operation.Number, Number: value));
    }

    private string Scope() => allowed switch
    {
        _ when Variables.Count > 0 => $"This value may depend on the parameters, x, y, z, and {string.Join(", ", Variables)}.",
        Dependence.None => "Only numbers, pi and functions are allowed here.",
        Dependence.Parameters => "This value may depend on the parameters alone.",
        Dependence.Parameters | Dependence.Position => "This value may depend on the parameters and x, y, z.",
        _ => "This value may depend on the parameters, x, y, z and t.",
    };

    private string Syntax() => Current switch
    {
        ',' => "Decimals take a point, not a comma.",
        '<' or '>' or '?' => "For a condition use step(a), which is 1 where a > 0 and 0 elsewhere.",
        _ => "Formulas are made of numbers, names, + - * / ^ and round brackets.",
    };

    private string Rest() => TextFile.Excerpt(text.AsSpan(next));

    private InputException Unexpected() => Error(
        $"'{Rest()}' is not expected.",
        ContinuesName(Current) || Current == '(' ? "Write * to multiply, and leave units out: all values are SI." : Syntax());

    private InputException Error(string cause, string fix) =>
        new(new Diagnostic(origin, $"In {key} = \"{TextFile.Excerpt(text)}\", {cause}", fix));
}
