using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.Formats;
using FabSched.Learning.Onnx;
using FabSched.Learning.PyTorch;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Problems;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched policy show</c>, <c>import</c> and <c>export</c>.</summary>
internal static class PolicyCommand
{
    public const string PolicyDescription = "A policy file, or the name of a shipped policy.";

    private const int ShortFormulaTerms = 20;

    public static Command Create() =>
        new("policy", "Describe a policy, or convert it to or from ONNX and PyTorch.") { Show(), Import(), Export() };

    private static ExampleCommand Show()
    {
        Argument<string> policy = new("POLICY") { Description = PolicyDescription };
        Option<bool> json = SharedOptions.Json();
        const string Description = "Describe a policy. A linear one is printed as a typed rule, which can be saved as a .rule file.";
        Option<bool> definitions = new("--definitions")
        {
            Description = $"Define each feature exactly. A formula of up to {ShortFormulaTerms} terms gets this anyway.",
        };
        Option<string> cases = new("--cases") { HelpName = "FILE", Description = "Write a formula's test cases to this CSV file." };
        Option<string> fab = SharedOptions.Value("--fab", "FAB", "The fab whose decisions become the test cases.", "foundry");
        string[] examples = ["fabsched policy show smt2020-hvlm", "fabsched policy show general --definitions --cases cases.csv"];
        ExampleCommand show = new("show", Description, examples) { policy, json, definitions, cases, fab };
        show.SetAction((line, cancellation) =>
        {
            string source = line.GetRequiredValue(policy);
            Policy opened = DispatcherLocator.OpenPolicy(source);
            if (line.GetValue(cases) is { } target)
            {
                string path = opened.Architecture == Architecture.Linear
                    ? Target(target, source, "cases")
                    : throw new InputException("--cases needs a formula. For a network, use 'policy export' to ONNX.", "cases");
                OutputPaths.Replace(path, OrderCases.Csv(opened, FabInput.Open(line.GetRequiredValue(fab)), cancellation));
                Output.Note($"Wrote {target}.");
            }

            if (line.GetValue(json))
            {
                Output.Json(opened.ToJson());
            }
            else
            {
                Describe(opened);
                Define(opened, line.GetValue(definitions));
            }

            return Task.CompletedTask;
        });
        return show;
    }

    private static ExampleCommand Import()
    {
        Argument<string> weights = new("WEIGHTS.pt") { Description = "A PyTorch state dict, of tensors only. Nothing in it is run." };
        Option<string> fab = new("--fab") { HelpName = "FAB", Description = "The fab that it was trained on.", Required = true };
        Option<string> features = SharedOptions.Value("--features", "paper|rich|full|wide", "The features that it reads.", "paper");
        features.AcceptOnlyFromAmong("paper", "rich", "full", "wide");
        Option<string> output = SharedOptions.Out("policy.json", "The policy file to write.");
        const string Description = "Make a policy from PyTorch weights, such as those published with the paper.";
        const string Example = "fabsched policy import weights.pt --fab smt2020-hvlm --out policy.json";
        ExampleCommand import = new("import", Description, Example) { weights, fab, features, output };
        import.SetAction(line =>
        {
            string source = line.GetRequiredValue(weights);
            FeatureSet read = new TrainingSettings { Features = line.GetRequiredValue(features) }.FeatureSet;
            Policy policy = StateDict.Load(source, read.Names, FabInput.Open(line.GetRequiredValue(fab)).Areas)
                .WithTraining(JsonSerializer.SerializeToElement(new { importedFrom = Path.GetFileName(source) }));
            Write(line.GetRequiredValue(output), policy.ToJson(), source);
        });
        return import;
    }

    private static ExampleCommand Export()
    {
        Argument<string> policy = new("POLICY") { Description = PolicyDescription };
        Option<string> output = SharedOptions.Out("FILE", "Its ending chooses the format: .onnx, .pt or .pth, or .json for a policy file.");
        string[] examples = ["fabsched policy export policy.json --out model.onnx", "fabsched policy export smt2020-hvlm --out weights.pt"];
        ExampleCommand export = new("export", "Write a policy as an ONNX model or a PyTorch state dict.", examples) { policy, output };
        export.SetAction(line =>
        {
            (string source, string target) = (line.GetRequiredValue(policy), line.GetRequiredValue(output));
            Policy opened = DispatcherLocator.OpenPolicy(source);
            byte[] content = Path.GetExtension(target).ToLowerInvariant() switch
            {
                ".onnx" => OnnxExport.Write(opened),
                ".pt" or ".pth" => StateDict.Write(opened),
                ".json" => opened.ToJson(),
                _ => throw new InputException($"--out '{target}' must end in .onnx, .pt, .pth or .json, which chooses the format.", "out"),
            };
            Write(target, content, source);
        });
        return export;
    }

    private static void Write(string target, byte[] content, string source)
    {
        OutputPaths.Replace(Target(target, source, "out"), content);
        Output.Line($"Wrote {target}.");
    }

    private static string Target(string target, string source, string flag) =>
        OutputPaths.RequireFile(target) is var path && path != Path.GetFullPath(source)
            ? path
            : throw new InputException($"--{flag} '{target}' would overwrite the file that it is made from.", flag);

    /// <summary>
    /// Prints the definitions of a policy's features. A long formula gets them only on request, or it would be too long for a rule file.
    /// </summary>
    private static void Define(Policy policy, bool isAsked)
    {
        bool isFormula = policy.Architecture == Architecture.Linear;
        string[] scored = [.. policy.Features.Where((_, at) => !isFormula || policy.Weights[at] != 0)];
        if (isAsked || (isFormula && scored.Length <= ShortFormulaTerms))
        {
            IEnumerable<string> judged = policy.Decisions.Judges.Entries
                .SelectMany(judge => judge.Decision.Features.Where((_, at) => judge.Value[at] != 0).Select(feature => feature.Name));
            Output.Line("\n# Definitions. Times are in seconds.");
            FeatureDefinitions.Of([.. scored, .. judged]).ToList().ForEach(Output.Line);
        }
    }

    private static void Describe(Policy policy)
    {
        Output.Line($"# {policy.Architecture} policy with {Phrase.Count(policy.Features.Count, "feature")} "
            + $"and {Phrase.Count(policy.AllWeights.Length, "weight")}.");
        Output.Line(policy.Areas.Count == 0 ? "# It fits any fab." : $"# It knows the areas {string.Join(", ", policy.Areas)}.");
        if (policy.Training is { } training)
        {
            Output.Line($"# Origin: {JsonSerializer.Serialize(training)}");
        }

        Output.Line();
        if (LinearFormula.Of(policy) is { } formula)
        {
            Output.Line(formula);
            return;
        }

        TextTable table = new("Features", "Name", "Meaning", "Unit", "Mean", "SD") { LabelColumns = 3 };
        foreach ((int index, string name) in policy.Features.Index())
        {
            LotFeature feature = FeatureSet.Describe(name);
            table.Add(name, feature.Meaning, feature.Unit, $"{policy.Mean[index]:#,0.###}", $"{policy.Sd[index]:#,0.###}");
        }

        Output.Table(table);
        LinearFormula.OtherDecisions(policy).ToList().ForEach(Output.Line);
    }
}
