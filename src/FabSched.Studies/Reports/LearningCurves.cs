using FabSched.Learning.Training;
using FabSched.Studies.Drawing;
using OxyPlot;

namespace FabSched.Studies.Reports;

internal static class LearningCurves
{
    /// <summary>The validation has the colour of the policy, which a training's report lists first.</summary>
    public static Chart Of(IReadOnlyList<CurvePoint> curve) => Draw(
        "Training cost",
        [
            new("population", Line.NoContender, Points(curve, point => point.PopulationCost)),
            new("validation", 0, Points(curve, point => point.ValidationCost)),
        ]);

    /// <summary>Only the validations, since each population meets seeds of its own.</summary>
    public static Chart Overlay(IEnumerable<(string Name, IReadOnlyList<CurvePoint> Curve)> trainings) => Draw(
        "Validation cost",
        [.. trainings.Select((training, place) => new Line(training.Name, place, Points(training.Curve, point => point.ValidationCost)))]);

    private static Chart Draw(string title, Line[] lines) => Charts.Lines("Generation", title, lines, leastStep: 1);

    private static IEnumerable<DataPoint> Points(IReadOnlyList<CurvePoint> curve, Func<CurvePoint, double?> cost) =>
        curve.Where(point => cost(point) is not null).Select(point => new DataPoint(point.Generation, cost(point)!.Value));
}
