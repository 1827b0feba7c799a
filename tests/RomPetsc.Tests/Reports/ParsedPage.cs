using System.Buffers.Binary;
using System.IO.Compression;
using System.Xml.Linq;

namespace RomPetsc.Tests.Reports;

/// <summary>A report read by a strict parser. Output fails unless it is well formed, inert and self-contained.</summary>
internal sealed class ParsedPage
{
    private const string PngPrefix = "data:image/png;base64,";

    private static readonly string[] Tags =
        ("html head meta title style body h1 h2 p div span strong b table thead tbody tr th td figure figcaption "
            + "svg path text image circle").Split(' ');

    private readonly XDocument page;

    public ParsedPage(string html)
    {
        page = XDocument.Parse(html);
        Assert.All(page.Descendants(), element => Assert.Contains(element.Name.LocalName, Tags));
        Assert.DoesNotMatch(@"url\(|@import|@font-face", page.Descendants("style").Single().Value);
        foreach (XAttribute attribute in page.Descendants().Attributes())
        {
            Assert.DoesNotMatch("^(on|src|style)", attribute.Name.LocalName);
            if (attribute.Name == "href")
                Assert.StartsWith(PngPrefix, attribute.Value, StringComparison.Ordinal);
            else if (attribute.Name != "aria-label")
                Assert.DoesNotMatch("NaN|Infinity", attribute.Value);
        }
    }

    public string Verdict => VerdictBox.Value;

    public string VerdictKind => VerdictBox.Attribute("class").Value.Split(' ')[1];

    /// <summary>The palette index of each pixel of each picture.</summary>
    public byte[][] Pictures =>
        [.. page.Descendants("image")
            .Select(image => Decode(Convert.FromBase64String(image.Attribute("href").Value[PngPrefix.Length..])))];

    private XElement VerdictBox => page.Descendants("div").First();

    public static ParsedPage In(string folder) => new(File.ReadAllText(Path.Combine(folder, "report.html")));

    /// <summary>The first of the figure whose caption has these words.</summary>
    public byte[] Picture(string words) => Pictures[page.Descendants("image").ToList()
        .FindIndex(image => image.Ancestors("figure").Single().Element("figcaption").Value.Contains(words))];

    public string[] Texts(string tag) => [.. page.Descendants(tag).Select(element => element.Value)];

    private static byte[] Decode(byte[] png)
    {
        int width = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16));
        int height = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(20));
        Assert.Equal([0xae, 0x42, 0x60, 0x82], png[^4..]); // The checksum that ends every PNG.
        using var zip = new ZLibStream(new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress);
        byte[] rows = new byte[(width + 1) * height];
        zip.ReadExactly(rows);
        return [.. rows.Chunk(width + 1).SelectMany(row => row[1..])];
    }
}
