using FabSched.History;
using FabSched.History.Drafts;
using FabSched.History.Writing;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Problems;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Fits;

/// <summary>The tables and the HTML report of a fit.</summary>
internal static class FitPage
{
    public static string Write(FitResult result)
    {
        FitAccount account = result.History;
        Zone zone = Zone.Named(account.Zone);
        HtmlPage page = new($"FabSched fit: {result.Fab}");
        page.Add("h1", result.Summary);
        page.AddWarnings(result.Warnings);
        if (result.Replay is not null)
        {
            ReplayReport replay = new(result.Replay);
            replay.AddTiles(page);
            replay.AddSections(page);
        }

        if (account.Guesses.Any(guess => guess.IsDoubtful))
        {
            page.AddSection("What to check first", "These guesses have little evidence, or need something that the model lacks.");
            page.AddTable(Guesses(account.Guesses.Where(guess => guess.IsDoubtful)));
        }

        page.AddSection(
            "Your corrections",
            "You may correct any table in the folder 'fab'. The next fit into the same place keeps your changes.");
        if (account.Corrections.Count > 0)
        {
            page.AddTable(Corrections(account));
        }

        page.AddSection(
            "Rows that were left out",
            $"The history has {account.Rows:N0} rows, from {zone.Show(account.From)} to {zone.Show(account.Until)} ({zone}). "
                + $"It has {(account.HasHolds ? "" : "no ")}holds and {(account.HasStateLog ? "a" : "no")} state log. "
                + $"{Phrase.CountIs(account.LeftOut.Sum(rows => rows.Rows), "row")} left out.");
        if (account.LeftOut.Count > 0)
        {
            page.AddTable(ContrastTables.LeftOut(account.LeftOut));
        }

        page.AddSection("What a history cannot show");
        page.AddList(result.CannotShow);
        page.AddSection("Every guess, with its evidence", "Each step's own figures are in its route's file.");
        page.AddSearchableTable(Guesses(account.Guesses));
        return page.ToString();
    }

    public static TextTable Corrections(FitAccount account)
    {
        TextTable table = new("Your corrections", "File", "Row", "Correction", "Kept") { LabelColumns = 4 };
        foreach (Correction correction in account.Corrections)
        {
            table.Add(correction.File, correction.Row, correction.Change, correction.IsKept ? "yes" : "no");
        }

        return table;
    }

    private static TextTable Guesses(IEnumerable<Guess> guesses)
    {
        TextTable table = new("", "About", "Topic", "Guess", "Evidence") { LabelColumns = 4 };
        foreach (Guess guess in guesses)
        {
            table.Add(guess.Subject, guess.Topic, guess.Finding, guess.Evidence);
        }

        return table;
    }
}
