using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Reduced;

/// <summary>Reads a model at points that it was not trained for, from the modes on its mesh.</summary>
internal static class NewProbes
{
    /// <summary>
    /// A run that has only these probes. It takes the steps of the whole fields, since the others suit the outputs.
    /// </summary>
    /// <param name="file">A model that has its fields.</param>
    /// <param name="probes">Where the mesh file has them.</param>
    /// <param name="parameters">They have been checked.</param>
    /// <exception cref="InputException">A name is taken, a point is outside the mesh, or the model has been stripped.</exception>
    public static (History History, string[] Warnings) Read(
        ModelFile file, IReadOnlyList<(string Name, double[] Position, Origin Origin)> probes, double[] parameters)
    {
        ReducedModel model = file.Model;
        var findings = new Findings();
        CaseDefinition definition = model.Case with { Probes = Checked(probes, model), Lines = [], Quantities = [] };
        Subdomain part = Domain.Bind(definition, file.ReadMesh(), findings).At(parameters).Part();
        Matrix[] modes = file.ReadModes(part);
        ReducedModel withProbes = model with
        {
            Case = definition,
            Outflows = [],
            OutputPoints =
            [
                .. OutputBatch.Of(part).Select(group => OutputTable.Pick(
                    group with { Points = ModalBatch.Of(group.Points, modes) },
                    [.. Enumerable.Range(0, group.Roles.Count)], _ => 0)),
            ],
        };
        string caveat = $"The training did not check {string.Join(", ", probes.Select(probe => $"'{probe.Name}'"))}. "
            + "The estimated error is only that of the fields as a whole. At one point it may be larger, above all in a stress. "
            + "To hold a probe to the tolerance, add it to the case and train again with --resume.";
        return (
            new Predictor(withProbes, estimateError: false).Run(parameters, model.StepsOfFields(parameters)).History,
            [
                .. findings.Warnings.Where(warning => probes.Any(probe => probe.Origin == warning.Origin))
                    .Select(warning => $"{warning.Cause} Move it a little to the side that you want."),
                caveat,
            ]);
    }

    private static Probe[] Checked(IReadOnlyList<(string Name, double[] Position, Origin Origin)> probes, ReducedModel model)
    {
        var findings = new Findings();
        if (probes.Count == 0)
            findings.Error(default, "No probe is given.");
        HashSet<string> taken = new(model.Case.Probes.Select(probe => probe.Name), StringComparer.OrdinalIgnoreCase);
        foreach (var (name, position, origin) in probes)
        {
            if (string.IsNullOrWhiteSpace(name) || name.Any(char.IsControl))
                findings.Error(origin, "The probe's name is empty or has a control character.", "Give it a printable name.");
            else if (!taken.Add(name))
                findings.Error(origin, $"There is a probe named '{name}' already.", "Give the new one a name of its own.");
            if (position.Length != model.Dimension || !position.All(double.IsFinite))
            {
                findings.Error(
                    origin, $"The model's mesh is {model.Dimension}D, so the probe needs {model.Dimension} finite coordinates.");
            }
        }
        findings.ThrowIfErrors();
        return [.. probes.Select(probe => new Probe(
            probe.Name, new(probe.Position[0], probe.Position[1], probe.Position.ElementAtOrDefault(2)), probe.Origin))];
    }
}
