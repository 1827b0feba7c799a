namespace RomPetsc.Tests.Cases;

public class HintTests
{
    [Fact]
    public void The_list_of_a_materials_keys_is_whole_and_has_each_once()
    {
        string error = Assert.Single(CaseText.Errors(CaseText.With("porosity", "zzzzqq = 1\nporosity"))).ToString();
        string[] keys = error.Split("Choose from: ")[1].TrimEnd('.').Split(", ");

        Assert.Equal(keys.Distinct(), keys);
        Assert.Superset(new HashSet<string> { "law", "from", "until", "initial" }, keys.ToHashSet());
    }

    [Fact]
    public void The_temperature_where_it_may_not_stand_is_not_taken_for_the_time() => Assert.EndsWith(
        "This value cannot depend on the temperature or the pressure.",
        Assert.Single(CaseText.Errors(CaseText.With("density = 2400", "density = '2400 + temperature'"))).ToString());
}
