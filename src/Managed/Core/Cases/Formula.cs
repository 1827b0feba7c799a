using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases;

[Flags]
internal enum Dependence { None = 0, Parameters = 1, Position = 2, Time = 4, Variables = 8, MeshData = 16 }

/// <summary>A value in the case file: a number, a formula, or a table against time. Safe to share between threads.</summary>
internal abstract class Formula(string text, Dependence dependence, Origin origin)
{
    /// <summary>
    /// Stands in for a value whose error has been reported, so that reading can go on. Never in a finished case.
    /// </summary>
    public static Formula Unreadable { get; } = Constant(double.NaN);

    /// <summary>As the user wrote it.</summary>
    public string Text => text;

    public Dependence Dependence => dependence;

    public Origin Origin => origin;

    /// <summary>The same for formulas that differ only in spacing, letter case or the spelling of numbers.</summary>
    public virtual string Canonical => text;

    /// <summary>The indices of the parameters that it names.</summary>
    public virtual IReadOnlyList<int> ParametersUsed => [];

    /// <summary>Whether the parameters change when it jumps or bends.</summary>
    public virtual bool HasMovingBreakpoints => false;

    /// <summary>The table against time that it reads, if any.</summary>
    public virtual TabulatedLoad? Table => null;

    public static Formula Constant(double value, Origin origin = default) => new ConstantFormula(value, origin);

    /// <summary>
    /// Its jumps and kinks in time, in no order. Without a place, those that differ from place to place are left out.
    /// </summary>
    public virtual IEnumerable<Breakpoint> Breakpoints(double[] parameters, double end, Point3? place = null) => [];

    /// <summary>The value, which may be NaN. Parameters are in the order of <see cref="CaseDefinition.Parameters"/>.</summary>
    public abstract double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0);

    /// <summary>The exact gradient in space at t = 0.</summary>
    public abstract Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position);
}
