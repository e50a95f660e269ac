using FabSched.Learning.Training;
using FabSched.Studies.Fabs;

namespace FabSched.Studies.Training;

/// <summary>All that decides a training's policy. It is stored first, and never changes.</summary>
internal sealed record TrainingDefinition(FabVersion Fab, TrainingSettings Settings)
{
    public const string File = "training.json";
}
