using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace RomPetsc.Cli.Reports;

/// <summary>
/// HTML or SVG under construction. Tags can come only from the literal parts of an interpolated string, or from other
/// markup; every other value is escaped, so users' text cannot become a tag.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    public Markup Add([InterpolatedStringHandlerArgument("")] Handler template)
    {
        template.Finish();
        return this;
    }

    public override string ToString() => text.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Handler
    {
        private readonly StringBuilder text;

        /// <summary>The compiler also passes the literals' length and the number of holes.</summary>
        public Handler(int _, int _1, Markup target) => text = target.text;

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Markup markup) => text.Append(markup.text);

        /// <summary>Numbers in markup are coordinates, for which a tenth of a pixel is enough.</summary>
        public void AppendFormatted(double value) => text.Append(Math.Round(value, 1).ToString(CultureInfo.InvariantCulture));

        public void AppendFormatted(string? value)
        {
            // Pictures are long, and plain.
            if (!value.AsSpan().ContainsAnyExceptInRange('(', '~') && !value.AsSpan().ContainsAny('<', '>'))
            {
                text.Append(value);
                return;
            }
            foreach (Rune rune in value.AsSpan().EnumerateRunes())
            {
                text.Append(rune.Value switch
                {
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '&' => "&amp;",
                    '"' => "&quot;",
                    '\'' => "&#39;",
                    // Control characters are not allowed, and a change of direction would garble the text around it.
                    < ' ' or (>= 0x7f and < 0xa0) or 0xfffe or 0xffff => " ",
                    (>= 0x202a and <= 0x202e) or (>= 0x2066 and <= 0x2069) => " ",
                    _ => rune.ToString(),
                });
            }
        }

        public void Finish()
        {
            if (text is [.., '>'])
                text.Append('\n');
        }
    }
}
