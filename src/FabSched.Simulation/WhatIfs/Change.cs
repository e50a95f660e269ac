using FabSched.Simulation.Files;

namespace FabSched.Simulation.WhatIfs;

/// <summary>One change of a what-if, checked against the fab. Integers that name something index the fab's lists.</summary>
internal abstract record Change
{
    /// <summary>The text that it was read from, which may have given other changes too.</summary>
    public string Written { get; init; } = "";

    internal abstract record OfGroup(int Group) : Change;

    internal sealed record Tools(int Group, int Count) : OfGroup(Group);

    /// <summary>The tool is counted from 0 within its group, and the days from the first that is counted.</summary>
    internal sealed record Down(int Group, int Tool, double FromDay, double ToDay) : OfGroup(Group);

    /// <summary>Of every product, unless one is given.</summary>
    internal sealed record Starts(int? Product, double Factor) : Change
    {
        public bool Covers(int product) => Product is null || Product == product;
    }

    internal sealed record ProcessTime(int Group, double Factor) : OfGroup(Group);

    internal sealed record RepairTime(int Group, double Factor) : OfGroup(Group);

    /// <summary>The tools, counted from 0 within their group, gain or lose a recipe.</summary>
    internal sealed record Qualify(int Group, string Recipe, int[] Places, bool IsQualified) : OfGroup(Group);

    internal sealed record Copies(int Reticle, int Count) : Change;

    internal sealed record HoldTime(double Factor) : Change;

    /// <summary>The lot with this serial number starts no step for so many days.</summary>
    internal sealed record Hold(int Lot, double Days) : Change;

    /// <summary>The next batch of the lot with this serial number starts without waiting for its minimum size.</summary>
    internal sealed record ShortBatch(int Lot) : Change;

    /// <summary>A tool's next maintenance comes so many days later, or earlier if they are negative.</summary>
    internal sealed record MaintenanceMove(int Group, int Tool, double Days) : OfGroup(Group);

    internal sealed record MaintenanceWindow(double Periods) : Change;

    /// <summary>More wafers of a product, which start together at a time on the fab's clock.</summary>
    internal sealed record Quote(int Product, int Wafers, double StartSeconds) : Change;

    /// <summary>A starts plan in the place of the fab's orders.</summary>
    internal sealed record Plan(OrderPlan Orders) : Change;

    /// <summary>The lot is given by its serial number.</summary>
    internal sealed record Priority(int Lot, int Value) : Change;
}
