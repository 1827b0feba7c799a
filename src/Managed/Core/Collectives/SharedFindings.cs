using RomPetsc.Input;

namespace RomPetsc.Collectives;

/// <summary>Tells every rank what some have found in their own part of the input, so that all go on or stop together.</summary>
internal static class SharedFindings
{
    /// <summary>Runs a check of this rank's part. Where several ranks find the same fault, the first names its place.</summary>
    public static void Check(this ICommunicator ranks, Findings findings, Action<Findings> check)
    {
        var mine = new Findings();
        check(mine);
        foreach (Diagnostic warning in ranks.Share(mine.Warnings))
            findings.Warn(warning.Origin, warning.Cause, warning.Fix);
        foreach (Diagnostic error in ranks.Share(mine.Errors))
            findings.Error(error.Origin, error.Cause, error.Fix);
    }

    /// <summary>Does work that is not collective. If it refuses its input on any rank, it does so on all.</summary>
    public static T Together<T>(this ICommunicator ranks, Func<T> work)
    {
        T result = default!;
        IReadOnlyList<Diagnostic> mine = [];
        try
        {
            result = work();
        }
        catch (InputException refusal)
        {
            mine = refusal.Diagnostics;
        }
        return ranks.Share(mine) is [_, ..] errors ? throw new InputException(errors) : result;
    }

    /// <inheritdoc cref="Together{T}"/>
    public static void Together(this ICommunicator ranks, Action work) => ranks.Together(() =>
    {
        work();
        return true;
    });

    private static Diagnostic[] Share(this ICommunicator ranks, IReadOnlyList<Diagnostic> mine)
    {
        int[] owners = ranks.AllGather(mine.Select(_ => ranks.Rank));
        int[] lines = ranks.AllGather(mine.Select(each => each.Origin.Line));
        string?[] Texts(Func<Diagnostic, string?> text) =>
            [.. ranks.AllGatherEach([.. mine.Select(each => (text(each) ?? "").ToCharArray())])
                .Select(letters => letters.Length == 0 ? null : new string(letters))];
        var (files, causes, fixes) = (Texts(each => each.Origin.File), Texts(each => each.Cause), Texts(each => each.Fix));
        Diagnostic[] all =
            [.. lines.Select((line, index) => new Diagnostic(new(files[index], line), causes[index]!, fixes[index]))];

        // The same fault reads the same but for its numbers.
        string[] wordings =
            Array.ConvertAll(all, each => $"{each.Origin} {string.Concat(each.Cause.Where(char.IsAsciiLetterLower))}");
        return [.. all.Where((_, index) => owners[Array.IndexOf(wordings, wordings[index])] == owners[index])];
    }
}
