using System.Text;
using RomPetsc.Input;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Input;

public class TextFileTests
{
    [Theory]
    [InlineData("utf-8", "", "\n")]
    [InlineData("utf-8", "\uFEFF", "\r\n")]
    [InlineData("utf-16", "\uFEFF", "\r\n")]
    [InlineData("utf-16", "", "\r")]
    [InlineData("utf-16BE", "\uFEFF", "\n")]
    [InlineData("utf-16BE", "", "\r\n")]
    [InlineData("utf-32", "\uFEFF", "\n")]
    [InlineData("windows-1252", "", "\r\n")]
    public void Every_encoding_gives_the_same_text(string name, string mark, string lineEnd)
    {
        // Lines of an odd length, so that the ends of blocks fall inside letters and between CR and LF.
        string text = string.Concat(Enumerable.Repeat("créée € œ – 20°C\n\n", 20_000));
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        Assert.Equal(text, Decode(encoding.GetBytes(mark + text.Replace("\n", lineEnd))));
    }

    [Fact]
    public void An_accent_may_be_the_last_byte() => Assert.Equal("café", Decode([.. "caf"u8, 0xE9]));

    [Theory]
    [InlineData(new byte[] { 0x7F, 0x45, 0x4C, 0x46, 2, 1, 0 }, "binary")]
    [InlineData(new byte[] { 0x50, 0x4B, 3, 4 }, "workbook")]
    [InlineData(new byte[] { 0xE3, 0xEB, 0xE8, 0xED, 0xE0 }, "Save it as UTF-8")]
    public void What_cannot_be_read_as_text_is_refused(byte[] bytes, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Decode(bytes)).Message);

    [Fact]
    public void Missing_files_folders_and_large_files_are_refused()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("case.toml", "12345");
        Assert.Equal("12345", TextFile.Read(path, mostBytes: 5));
        Assert.Contains("limit", Refusal(path, mostBytes: 4));
        Assert.Contains("Did you mean 'case.toml'?", Refusal(scratch["case.tml"]));
        Assert.Contains("no such file", Refusal(scratch["absent/case.toml"]));
        Assert.Contains("folder", Refusal(scratch.Folder));
        Assert.Contains("cannot be opened", Refusal(""));
    }

    private static string Refusal(string path, int mostBytes = 100) =>
        Assert.Throws<InputException>(() => TextFile.Read(path, mostBytes)).Message;

    private static string Decode(byte[] bytes)
    {
        using TextReader reader = TextFile.Open(new MemoryStream(bytes));
        return reader.ReadToEnd();
    }
}
