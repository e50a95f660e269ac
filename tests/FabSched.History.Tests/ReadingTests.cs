using System.Text;
using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;
using static FabSched.History.Tests.Export;

namespace FabSched.History.Tests;

public class ReadingTests
{
    private const string Moves = Columns
        + "A,P,10,T1,2026-03-02 08:00,2026-03-02 09:00\nA,P,20,T2,2026-03-02 09:00,2026-03-02 10:00\nB,P,10,T1,2026-03-02 09:30,\n";

    private static readonly string[] Stays =
        ["A 10 T1 03-02 08:00 03-02 09:00", "A 20 T2 03-02 09:00 03-02 10:00", "B 10 T1 03-02 09:30 open"];

    [Fact]
    public void Rows_may_come_in_any_order_and_in_the_usual_names() => Assert.Equal(Stays, Read(("export.csv", """
        Export of fab 2
        EQP_ID;LOT_ID;PRODUCT_ID;OPER;TRACK_OUT_TIME;TRACK_IN_TIME
        T1;B;P;010;NULL;02.03.2026 09:30
        T2;A;P;20.0;02.03.2026 10:00;02.03.2026 09:00
        T1;A;P;10;02.03.2026 09:00;02.03.2026 08:00
        """)).Lines());

    [Fact]
    public void Events_give_the_same_stays_with_holds_and_scrap()
    {
        FabHistory history = Read(("events.csv", """
            lot,product,step,time,event,tool
            A,P,20,2026-03-02 09:00,trackIn,T2
            A,P,10,2026-03-02 09:00,trackOut,T1
            A,P,10,2026-03-02 08:00,trackIn,T1
            A,P,20,2026-03-02 10:00,trackOut,T2
            A,P,20,2026-03-02 10:00,trackOut,T2
            A,P,20,2026-03-02 10:00,hold,
            A,P,20,2026-03-02 10:00,release,
            A,P,20,2026-03-02 10:00,scrap,
            B,P,10,2026-03-02 09:30,trackIn,T1
            C,P,10,2026-03-02 09:30,trackOut,T1
            """));

        Assert.Equal(Stays, history.Lines());
        Assert.Equal([Stay.Unknown, 0, Stay.Unknown], history.Stays.ToArray().Select(stay => (int)stay.WafersOut));
        Assert.Equal(Clock.Seconds(new(2026, 3, 2, 10, 0, 0)), Assert.Single(history.Holds).End);
        Assert.Equal(["events.csv, line 11", "events.csv, line 6"], history.LeftOut.Select(rows => Assert.Single(rows.Examples)));
    }

    [Fact]
    public void A_later_upload_ends_an_open_stay_and_no_row_counts_twice()
    {
        FabHistory history = Read(("monday.csv", Moves), ("tuesday.csv", Moves.Replace("09:30,\n", "09:30,2026-03-02 11:00\n")));

        Assert.Equal([Stays[0], Stays[1], "B 10 T1 03-02 09:30 03-02 11:00"], history.Lines());
        Assert.Equal((LeftOut.Repeated, 3), history.LeftOut.Select(rows => (rows.Cause, rows.Rows)).Single());
    }

    [Theory]
    [InlineData("C,P,10,T1,soon,2026-03-02 09:00", "The column start is blank or cannot be read.")]
    [InlineData("C,,10,T1,2026-03-02 08:00,2026-03-02 09:00", "The column product is blank or cannot be read.")]
    [InlineData("C,P,10,T1,2026-03-02 08:00,2026-03-02 07:00", "The row ends before it starts.")]
    [InlineData("A,P,5,T3,2026-03-02 07:00,", "The stay has no end, though its lot or its tool has gone on.")]
    public void A_row_that_cannot_be_used_is_counted_with_its_line(string row, string cause)
    {
        FabHistory history = Read(("moves.csv", Moves + row));

        Assert.Equal(Stays, history.Lines());
        Assert.Equal(cause, Assert.Single(history.LeftOut).Cause);
        Assert.StartsWith("moves.csv, line 5", history.LeftOut[0].Examples[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_file_in_utf16_keeps_its_line_numbers_and_loses_a_stray_date()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 9_000).Select(lot => $"Lö{lot},P,10,T1,2026-03-02 08:00,2026-03-02 09:00\r\n");
        string text = $"A title\r\n{Columns}{string.Concat(rows)}X,P,10,T1,2016-03-02 08:00,2026-03-02 09:00";

        FabHistory history = HistoryReader.Read([("moves.txt", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)])], new());

        Assert.Equal(9_000, history.Journeys().Count());
        Assert.Equal("moves.txt, line 9003", Assert.Single(history.LeftOut).Examples[0]);
    }

    [Fact]
    public void A_thin_lead_in_and_a_late_slip_do_not_stretch_the_history_and_a_missing_hour_is_named()
    {
        const int Day = 1_440;
        Shop shop = new Shop().Stay("Slip", "1", "T1", 19 * Day, 1);
        foreach (int minute in Enumerable.Range(0, 12 * Day).Where(minute => minute < Day ? minute % 60 == 0 : minute / 60 != 100))
        {
            shop.Stay($"L{minute}", "1", "T1", minute, 0);
        }

        FabHistory history = shop.Read();

        Assert.Equal((Shop.Time(Day), Shop.Time(12 * Day - 1)), (history.Begin, history.End));
        Assert.Equal("The row's time is far from all the others.", Assert.Single(history.LeftOut).Cause);
        Assert.StartsWith(
            "Stays are missing from 2026-01-09 04:00 UTC to 2026-01-09 05:00", Assert.Single(history.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void One_days_file_takes_the_order_of_day_and_month_from_the_others()
    {
        (string, string) unclear = ("moves_1.csv", Columns + "A,P,10,T1,02/03/2026 08:00,02/03/2026 09:00\n");

        Assert.Equal(Stays[0], Read(unclear, ("moves_2.csv", Columns + "B,P,10,T1,13/03/2026 08:00,13/03/2026 09:00\n")).Lines()[0]);
        Assert.Contains(
            "could be February 3 or March 2", Assert.Throws<InputException>(() => Read(unclear)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("2026-03-29 01:30,2026-03-29 03:30", "03-29 00:30 03-29 01:30")]
    [InlineData("2026-10-25 02:50,2026-10-25 02:10", "10-25 00:50 10-25 01:10")]
    public void A_stay_keeps_its_length_when_the_clocks_change(string local, string utc) =>
        Assert.Equal([$"A 10 T1 {utc}"], Read(Zone.Named("Europe/Berlin"), ("moves.csv", $"{Columns}A,P,10,T1,{local}")).Lines());

    [Fact]
    public void An_outage_lasts_until_the_next_change_and_a_map_names_the_codes()
    {
        FabHistory history = Read(
            ("moves.csv", Moves),
            ("map.csv", "theirs,ours\nKAPUTT,unscheduled\n"),
            ("log.csv", """
                tool,start,state
                T2,2026-03-02 08:30,standby
                T2,2026-03-02 08:10,PM
                T2,2026-03-02 08:00,KAPUTT
                T2,2026-03-02 10:00,PM
                """));

        Assert.Equal(
            [(E10State.Unscheduled, 600), (E10State.Scheduled, 1_200), (E10State.Scheduled, double.PositiveInfinity)],
            history.Outages.Select(outage => (outage.State, outage.End - outage.Start)));
    }

    [Fact]
    public void The_past_knows_no_later_start_or_end()
    {
        FabHistory past = Read(("moves.csv", Moves), ("holds.csv", "lot,start,end\nA,2026-03-02 09:05,2026-03-02 09:20\n"))
            .Until(Clock.Seconds(new(2026, 3, 2, 9, 10, 0)));

        Assert.Equal([Stays[0], "A 20 T2 03-02 09:00 open"], past.Lines());
        Assert.Equal(double.PositiveInfinity, Assert.Single(past.Holds).End);
    }

    [Fact]
    public void A_missing_column_is_refused_by_name() => Assert.Contains(
        "column step",
        Assert.Throws<InputException>(() => Read(("export.csv", Moves.Replace("step", "stage")))).Message,
        StringComparison.Ordinal);
}
