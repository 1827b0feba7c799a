using System.Text.Json.Nodes;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Output;
using RomPetsc.Studies;
using RomPetsc.Studies.Posterior;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>What --posterior adds to the results of 'calibrate'.</summary>
internal static class PosteriorSummary
{
    public static void Add(Summary summary, ResultFolder results, PosteriorStudy study)
    {
        int count = study.Marginals[0].Draws.Length;
        using (var csv = CsvWriter.Create(results["posterior.csv"]))
        {
            csv.WriteRow(study.Marginals.Select(each => each.Parameter.Name));
            for (int draw = 0; draw < count; draw++)
                csv.WriteNamedRow([], [.. study.Marginals.Select(each => each.Draws[draw])]);
        }
        study.Bands.Write(results);

        summary["posterior"] = Describe(study.Marginals);
        summary["noise_posterior"] = Describe(study.Noises);
        summary["sampler"] = new JsonObject
        {
            ["mixed"] = study.Chains.HaveMixed,
            ["draws"] = count,
            ["chains"] = study.Chains.Count,
            ["steps"] = study.Chains.Steps,
            ["predictions"] = study.Predictions,
            ["failed_predictions"] = study.Failures,
        };
        string doubt = study.Chains.HaveMixed ? "" : " of chains that have not mixed";
        summary.Line(Invariant($"The posterior, in {count:N0} draws{doubt}:"));
        summary.Table([PosteriorSections.Header, .. study.Marginals.Select(PosteriorSections.Row)]);
    }

    private static JsonObject Describe(IEnumerable<Marginal> marginals) =>
        Summary.ByName(marginals.Select(each => (each.Parameter.Name, (JsonNode)Summary.ByName(
            ["mean", "standard_deviation", "q05", "q50", "q95", "r_hat", "effective_size"],
            [
                each.Spread.Mean, each.Spread.Deviation, each.Spread[0.05], each.Spread[0.5], each.Spread[0.95], each.RHat,
                each.EffectiveSize,
            ]))));
}
