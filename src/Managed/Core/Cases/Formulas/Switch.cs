using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>A place in a formula that makes it jump or bend in time: when an argument passes zero, or any whole number.</summary>
/// <param name="Argument">As a formula of its own.</param>
/// <param name="Kind">What the formula does then.</param>
/// <param name="IsAffine">Whether the argument is a + b t.</param>
/// <param name="AtWholeNumbers">True for rounding and for remainders.</param>
internal sealed record Switch(Expression Argument, BreakpointKind Kind, bool IsAffine, bool AtWholeNumbers = false)
{
    // No run could step to more times than this.
    private const int MostTimes = 100_000;

    // Interval arithmetic cannot rule out a zero of an argument such as t − t. After so many intervals it is trusted only down to
    // the second fraction of the run.
    private const int MostIntervals = 200_000;
    private const double CoarseResolution = 1.0 / (1 << 14);

    private enum Degree { Constant, Affine, Other }

    /// <summary>All those of a program.</summary>
    public static List<Switch> In(Instruction[] program, Func<Instruction[], Expression> asFormula)
    {
        List<Switch> switches = [];
        var parts = new Stack<(int Start, Degree Degree)>();
        foreach (var (end, step) in program.Index())
        {
            int operands = Operations.Operands(step.Operation);
            if (operands == 0)
            {
                parts.Push((end, step.Operation == Operation.Time ? Degree.Affine : Degree.Constant));
                continue;
            }
            var last = parts.Pop();
            var first = operands == 2 ? parts.Pop() : last;
            Degree degree = DegreeOf(step.Operation, first.Degree, last.Degree);
            parts.Push((first.Start, degree));
            if (degree != Degree.Other)
                continue;
            Instruction[] all = program[first.Start..end];
            switch (step.Operation)
            {
                case Operation.Step:
                    Add(all, BreakpointKind.Jump, last.Degree);
                    break;
                case Operation.Sign:
                    Add(all, BreakpointKind.Jump, last.Degree);
                    Add([.. all, new(Operation.Negate)], BreakpointKind.Jump, last.Degree);
                    break;
                case Operation.Abs:
                    Add(all, BreakpointKind.Kink, last.Degree);
                    break;
                case Operation.Min or Operation.Max:
                    Add([.. all, new(Operation.Subtract)], BreakpointKind.Kink,
                        DegreeOf(Operation.Add, first.Degree, last.Degree));
                    break;
                case Operation.Floor or Operation.Ceil:
                    Add(all, BreakpointKind.Jump, last.Degree, atWholeNumbers: true);
                    break;
                case Operation.Round:
                    Add([.. all, new(Operation.Number, Number: 0.5), new(Operation.Add)], BreakpointKind.Jump, last.Degree, true);
                    break;
                case Operation.Mod:
                    Add([.. all, new(Operation.Divide)], BreakpointKind.Jump,
                        DegreeOf(Operation.Divide, first.Degree, last.Degree), atWholeNumbers: true);
                    break;
                case not (Operation.Sin or Operation.Cos or Operation.Add or Operation.Subtract):
                    if (operands == 2 && first.Degree == Degree.Affine)
                        Add(program[first.Start..last.Start], BreakpointKind.Origin, Degree.Affine);
                    if (last.Degree == Degree.Affine)
                        Add(program[last.Start..end], BreakpointKind.Origin, Degree.Affine);
                    break;
            }
        }
        return switches;

        void Add(Instruction[] argument, BreakpointKind kind, Degree degree, bool atWholeNumbers = false)
        {
            // Without a sum in it, an affine argument is zero only at t = 0.
            if (kind != BreakpointKind.Origin || argument.Any(step => step.Operation is Operation.Add or Operation.Subtract))
                switches.Add(new(asFormula(argument), kind, degree == Degree.Affine, atWholeNumbers));
        }
    }

    /// <summary>When it switches between t = 0 and the end, in order.</summary>
    public List<double> Times(double[] parameters, Point3 place, double end)
    {
        List<double> times = [];
        double ValueAt(double time) => Argument.Evaluate(parameters, place, time);
        if (IsAffine)
        {
            double first = ValueAt(0), slope = (ValueAt(end) - first) / end;
            double direction = Math.Sign(double.IsNaN(slope) ? 0 : slope);
            double level = !AtWholeNumbers ? 0 : direction * (Math.Floor(direction * first) + 1);
            for (; direction != 0 && times.Count < (AtWholeNumbers ? MostTimes : 1); level += direction)
            {
                // One Newton step mends what the slope lost to cancellation.
                double time = (level - first) / slope;
                time -= (ValueAt(time) - level) / slope;
                if (!(time > 0 && time < end))
                    break;
                times.Add(time);
            }
            return times;
        }

        // Bisection, which drops an interval only if interval arithmetic shows that nothing switches in it.
        var intervals = new Stack<(double Start, double End)>([(0, end)]);
        for (int tried = 0; times.Count < MostTimes && intervals.TryPop(out var interval); tried++)
        {
            var (from, to) = interval;
            bool endsDiffer = Math.Abs(Level(ValueAt(from)) - Level(ValueAt(to))) > 0;
            bool isResolved = to - from <= 1e-14 * to + 1e-20 * end;
            if (isResolved && endsDiffer && from > 0 && to < end)
                times.Add(from);
            if (isResolved || (!endsDiffer && tried > MostIntervals && to - from < CoarseResolution * end))
                continue;
            Enclosure bounds = Argument.Enclose(parameters, place, new(from, to));
            if (endsDiffer || Level(bounds.Low) < Level(bounds.High))
            {
                intervals.Push(((from + to) / 2, to));
                intervals.Push((from, (from + to) / 2));
            }
        }
        return times;
    }

    private static Degree DegreeOf(Operation operation, Degree first, Degree last) => (operation, first, last) switch
    {
        (_, Degree.Constant, Degree.Constant) => Degree.Constant,
        (Operation.Add or Operation.Subtract or Operation.Negate, _, _) => first > last ? first : last,
        (Operation.Multiply, Degree.Constant, _) => last,
        (Operation.Multiply or Operation.Divide, _, Degree.Constant) => first,
        _ => Degree.Other,
    };

    private double Level(double argument) =>
        AtWholeNumbers ? Math.Floor(argument) : Operations.Apply(Operation.Step, argument);
}
