namespace RomPetsc.Cli.Reports;

/// <summary>Text in a drawing. The reader's font is unknown, so widths are generous estimates.</summary>
internal static class Label
{
    public static double Width(string text) => text.Sum(Width);

    /// <summary>Cuts out the middle of a text that is too wide, since names often differ only at their ends.</summary>
    public static string Fit(string text, double width)
    {
        if (Width(text) <= width)
            return text;
        int kept = 0;
        for (double used = Width('W'); (used += Width(text[kept]) + Width(text[^(kept + 1)])) <= width;)
            kept++;
        return $"{text[..kept]}…{text[^kept..]}";
    }

    public static void Write(Markup svg, double x, double y, string text, string anchor = "middle") =>
        svg.Add($"<text x='{x}' y='{y}' text-anchor='{anchor}'>{text}</text>");

    /// <summary>Text with a white rim, which can be read on top of anything.</summary>
    public static void Overlay(Markup svg, double x, double y, string text, string anchor) =>
        svg.Add($"<text x='{x}' y='{y}' text-anchor='{anchor}' stroke='#fff' "
            + $"stroke-width='2.5' stroke-linejoin='round' paint-order='stroke'>{text}</text>");

    public static void Upright(Markup svg, double x, double y, string text) =>
        svg.Add($"<text transform='translate({x} {y}) rotate(-90)' text-anchor='middle'>{text}</text>");

    private static double Width(char letter) => letter switch
    {
        ' ' or '.' or ',' or 'i' or 'l' or 'j' or 't' or 'f' or 'r' or '(' or ')' => 4.2,
        'm' or 'w' or 'M' or 'W' or >= '\u2e80' => 10.5,
        >= 'A' and <= 'Z' => 7.6,
        _ => 6.6,
    };
}
