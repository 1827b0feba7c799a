using System.Text.Json.Nodes;
using RomPetsc.Cases;
using RomPetsc.Cli;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Cli;

public sealed class CommandLineTests : IDisposable
{
    private static readonly Parameter[] Parameters =
        [.. new[] { "power", "k", "K" }.Select(
            name => new Parameter(name, 1, 0, 2, false, new(DistributionKind.Uniform), default))];

    private readonly Scratch scratch = new();

    private Tool Tool => new() { Folder = scratch.Folder };

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_commands_help_shows_an_example()
    {
        string[] commands =
        [
            .. Tool.Run("--help").Expect(0).Output.Split("Commands:\n")[1].Split('\n').TakeWhile(line => line.Length > 0)
                .Where(line => line[2] != ' ').Select(line => line.Trim().Split(' ')[0]),
        ];

        Assert.Contains("new", commands);
        Assert.All(commands, command =>
            Assert.Matches($@"Example:\n.*rompetsc {command} ", Tool.Run(command, "--help").Expect(0).Output));
    }

    [Theory]
    [InlineData("Choose from: ")]
    [InlineData("Did you mean 'new'?", "nwe")]
    [InlineData("'rompetsc new --help'", "new")]
    [InlineData("NAME is empty", "new", "")]
    [InlineData("Did you mean '--json'?", "new", "--jsn")]
    [InlineData("Did you mean 'heater3d'?", "new", "a", "--example", "heater")]
    [InlineData("go to PETSc", "new", "a", "--", "-log_view")]
    [InlineData("'a\\u001B[2J' cannot name a case", "new", "a\e[2J")]
    public void Bad_usage_exits_2_with_a_hint(string expected, params string[] words)
    {
        Outcome outcome = Tool.Run(words).Expect(2);

        Assert.Contains(expected, outcome.Error);
        Assert.DoesNotContain("Exception", outcome.Error);
        Assert.Empty(outcome.Output);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void New_overwrites_nothing()
    {
        scratch.Write("demo.geo", "mine");

        Assert.Contains("demo.geo: This exists already", Tool.Run("new", "demo").Expect(2).Error);

        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }

    [Fact]
    public void Under_mpiexec_one_rank_speaks_and_sends_no_escape_codes()
    {
        Tool two = Tool with { Ranks = 2, Environment = new() { ["TERM"] = "xterm" } };

        Outcome done = two.Run("new", "demo", "--json").Expect(0), refused = two.Run("nwe").Expect(2);

        Assert.Equal("demo.toml", (string)done.Json["case"]);
        Assert.Equal(1, refused.Error.AsSpan().Count("error: 'nwe'"));
        Assert.DoesNotContain('\e', done.Output + done.Error + refused.Output + refused.Error);
    }

    [Fact]
    public void Settings_replace_values_and_case_matters_only_where_it_must() =>
        Assert.Equal([-2.5e3, 1, 7], ParameterSettings.Apply(Parameters, ["POWER = -2.5e3", "K=7"]));

    [Fact]
    public void Every_bad_setting_is_reported()
    {
        var error = Assert.Throws<InputException>(
            () => ParameterSettings.Apply(Parameters, ["powr=1", "k=NaN", "k=1", "K=1,5", "power"]));

        string[] expected =
            ["Did you mean 'power'?", "'NaN' is not a finite", "set twice", "'1,5' is not a finite", "not NAME=VALUE"];
        Assert.Equal(expected, error.Message.Split('\n'), (string part, string line) => line.Contains(part));
    }

    [Fact]
    public void Each_kind_of_failure_has_its_status()
    {
        Exception[] errors =
            [new InputException(""), new AggregateException(
                new ConvergenceException("")), new IOException(), new KeyNotFoundException()];

        Assert.Equal([2, 3, 1, 1], errors.Select(error => (int)Failure.Describe(error).Status));
    }

    [Fact]
    public void Numbers_that_json_cannot_hold_become_null()
    {
        var members = new JsonObject
        {
            ["dofs"] = 3,
            ["max_error"] = Summary.ByName(["u", "p"], [double.NaN, 0.5]),
            ["history"] = Summary.List([double.PositiveInfinity]),
        };

        Assert.Equal("""{"dofs":3,"max_error":{"u":null,"p":0.5},"history":[null]}""", JsonNode.Parse(
            Summary.Serialise(members)).ToJsonString());
    }
}
