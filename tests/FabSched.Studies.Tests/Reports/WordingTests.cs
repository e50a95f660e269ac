using FabSched.Simulation.Problems;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Tests.Reports;

public class WordingTests
{
    [Fact]
    public void The_docs_define_every_term_as_the_reports_do()
    {
        string[] page = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "glossary.md"));
        Term[] named = [.. typeof(Glossary).GetFields().Select(field => field.GetValue(null)).OfType<Term>()];

        Assert.NotEmpty(named);
        Assert.All(named.Concat(Glossary.OfMeasures), term => Assert.Contains($"- **{term.Name}** {term.Meaning}", page));
    }

    [Theory]
    [InlineData(0, "0 days")]
    [InlineData(1, "1 day")]
    [InlineData(1.001, "1 day")]
    [InlineData(0.5, "0.5 days")]
    [InlineData(1095, "1,095 days")]
    public void Only_one_is_singular(double count, string expected) => Assert.Equal(expected, Phrase.Count(count, "day"));

    [Theory]
    [InlineData("own", "The fab's current rule")]
    [InlineData("own+qt", "'own+qt'")]
    [InlineData("odd", "'odd'")]
    public void A_dispatcher_s_name_is_set_apart(string name, string expected) =>
        Assert.Equal(expected, Phrase.Capital(Phrase.Dispatcher(name)));

    [Theory]
    [InlineData("A", "A")]
    [InlineData("A B", "A and B")]
    [InlineData("A B C", "A, B and C")]
    public void A_list_ends_with_and(string items, string expected) => Assert.Equal(expected, Phrase.List(items.Split(' ')));
}
