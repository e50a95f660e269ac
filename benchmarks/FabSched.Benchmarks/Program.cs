using System.CommandLine;
using FabSched.Benchmarks;
using FabSched.Simulation;

Argument<DirectoryInfo> data = new Argument<DirectoryInfo>("DATA") { Description = "The folder that holds smt2020/ and reference/." }
    .AcceptExistingOnly();
Argument<FileInfo> script = new Argument<FileInfo>("YARDSTICK") { Description = "The yardstick's run script." }.AcceptExistingOnly();
Option<int> rounds = new("--rounds") { Description = "How often each side runs.", DefaultValueFactory = _ => 3 };
Option<string?> model = new Option<string?>("--model") { Description = "Only the cases of one model." }
    .AcceptOnlyFromAmong("testbed", "paper");
Option<string?> scenario = new Option<string?>("--scenario") { Description = "Only those of one fab." }.AcceptOnlyFromAmong("hvlm", "lvhm");

Command yardstick = new("yardstick", "Times the C++ yardstick and FabSched in turn.") { data, script, rounds, model, scenario };
yardstick.SetAction(given => YardstickRace.Run(
    given.GetValue(data)!.FullName,
    given.GetValue(script)!.FullName,
    given.GetValue(rounds),
    given.GetValue(model),
    given.GetValue(scenario)));

Command scaling = new("scaling", "Measures allocation, memory, and how time grows with threads and days.") { data };
scaling.SetAction(given => Scaling.Run(given.GetValue(data)!.FullName));

Command kernel = new("kernel", "Times one decision of the network with BenchmarkDotNet.");
kernel.SetAction(_ => KernelBenchmark.Run());

Option<int> turns = new("--rounds") { Description = "How often each side runs.", DefaultValueFactory = _ => 9 };
Option<double> length = new("--days") { Description = "The length of each rollout.", DefaultValueFactory = _ => 20 };
Option<double> warmUp = new("--warmup") { Description = "The days before the snapshot.", DefaultValueFactory = _ => 365 };
Command rules = new("rules", "Times typed rules and shipped formulas against odd, on LV/HM.") { data, turns, length, warmUp };
rules.SetAction(given => TypedRuleRace.Run(given.GetValue(data)!.FullName, EffortOf(given)));

Command tools = new("tools", "Times LV/HM with and without qualifications, speeds and reticles.") { data, turns, length, warmUp };
tools.SetAction(given => RealToolsRace.Run(given.GetValue(data)!.FullName, EffortOf(given)));

Command tenfold = new("tenfold", "Times HV/LM against a fab of ten times its size.") { data, turns, length, warmUp };
tenfold.SetAction(given => TenfoldRace.Run(given.GetValue(data)!.FullName, EffortOf(given)));

Argument<DirectoryInfo> older = new Argument<DirectoryInfo>("OLDER") { Description = "The folder with an older build's libraries." }
    .AcceptExistingOnly();
Option<string[]> only = new("--dispatcher") { Description = "A rule, a shipped policy, authors, or a typed rule. Repeatable." };
Command against = new("against", "Times rollouts in an older build and in this one.")
{
    data, older, turns, length, warmUp, model, scenario, only,
};
against.SetAction(given => new BuildRace(given.GetValue(data)!.FullName, given.GetValue(older)!.FullName, EffortOf(given))
    .Run(given.GetValue(model) ?? "testbed", given.GetValue(scenario), given.GetValue(only) ?? []));

Argument<FileInfo> olderTool = new Argument<FileInfo>("OLDER") { Description = "An older fabsched command." }.AcceptExistingOnly();
Argument<FileInfo> newerTool = new Argument<FileInfo>("NEWER") { Description = "The installed fabsched command." }.AcceptExistingOnly();
Command commands = new("commands", "Times short commands on LV/HM, start-up included.") { data, olderTool, newerTool, rounds };
commands.SetAction(given => CommandRace.Run(
    Path.Combine(given.GetValue(data)!.FullName, "smt2020", "lvhm"),
    [given.GetValue(olderTool)!.FullName, given.GetValue(newerTool)!.FullName],
    given.GetValue(rounds)));

Command loading = new("loading", "Times the reader on LV/HM and on ten copies of it.") { data };
loading.SetAction(given => LoadingBenchmark.Run(Path.Combine(given.GetValue(data)!.FullName, "smt2020", "lvhm")));

Argument<FileInfo> tool = new Argument<FileInfo>("TOOL") { Description = "fabsched.dll, built in Release." }.AcceptExistingOnly();
Command forecast = new("forecast", "Times a week's forecast of LV/HM on the command line.") { data, tool };
forecast.SetAction(given =>
    ForecastRace.Run(given.GetValue(tool)!.FullName, Path.Combine(given.GetValue(data)!.FullName, "smt2020", "lvhm")));

Command fit = new("fit", "Times a fit of LV/HM's history on the command line, and measures its memory.") { data, tool };
fit.SetAction(given => FitBenchmark.Run(given.GetValue(tool)!.FullName, Path.Combine(given.GetValue(data)!.FullName, "smt2020", "lvhm")));

Argument<string> fab = new("FAB") { Description = "A fab's folder, or demo." };
Option<string> rule = new("--rule") { DefaultValueFactory = _ => "own" };
Option<int> moments = new("--moments") { DefaultValueFactory = _ => 30 };
Option<int> seeds = new("--seeds") { DefaultValueFactory = _ => 100 };
Option<double> days = new("--days") { Description = "The horizon, and the time between moments.", DefaultValueFactory = _ => 60 };
Option<bool> stepsOnly = new("--steps-only") { Description = "Send only each lot's product and step." };
Command calibration = new("calibration", "Scores forecasts against the rollout that their states came from.")
{
    fab, rule, moments, seeds, days, stepsOnly,
};
calibration.SetAction(given => ForecastCalibration.Run(
    given.GetValue(fab)!,
    given.GetValue(rule)!,
    given.GetValue(moments),
    given.GetValue(days),
    new() { Days = given.GetValue(days), Seeds = given.GetValue(seeds) },
    given.GetValue(stepsOnly)));

Option<string?> quotedFrom = new("--fitted") { Description = "The folder of a model that was fitted to the fab, to quote from." };
Option<int> wafers = new("--wafers") { Description = "In each order.", DefaultValueFactory = _ => 100 };
Command quotes = new("quotes", "Scores quotes against the rollout that their states came from.")
{
    fab, quotedFrom, rule, moments, seeds, wafers,
};
quotes.SetAction(given => new QuoteCalibration(
    Fab.Bundled(given.GetValue(fab)!) ?? Fab.Load(given.GetValue(fab)!),
    given.GetValue(quotedFrom) is { } folder ? Fab.Load(folder) : null,
    Rules.Find(given.GetValue(rule)!)!,
    given.GetValue(wafers)).Run(given.GetValue(moments), given.GetValue(seeds)));

Argument<string[]> policies = new("POLICY") { Description = "Policy files, or shipped policies.", Arity = ArgumentArity.OneOrMore };
Option<int> fabs = new("--fabs") { Description = "How many invented fabs.", DefaultValueFactory = _ => 30 };
Option<int> firstFab = new("--first-fab") { Description = "The first fab's seed.", DefaultValueFactory = _ => 1 };
Option<int> rollouts = new("--seeds") { Description = "The rollouts on each fab.", DefaultValueFactory = _ => 6 };
Option<string?> trained = new("--trained") { Description = "Also train a formula for each fab, and keep it in this folder." };
Command unseen = new("unseen", "Compares policies with the best rule on invented fabs.") { policies, fabs, firstFab, rollouts, trained };
unseen.SetAction(given => new UnseenFabs(
        given.GetValue(policies)!, given.GetValue(trained), new() { Warmup = 120, Settle = 60, Seeds = given.GetValue(rollouts) })
    .Run(given.GetValue(firstFab), given.GetValue(fabs)));

Option<double> exact = new("--precision") { Description = "In days.", DefaultValueFactory = _ => 0.1 };
Option<double> counted = new("--days") { Description = "To settle, and as many to count.", DefaultValueFactory = _ => 180 };
Command precision = new("precision", "Counts the rollouts that find foundry's best added tool.") { exact, counted, rounds };
precision.SetAction(given => PrecisionRace.Run(given.GetValue(exact), given.GetValue(counted), given.GetValue(rounds)));

Command shift = new("shift", "Times a shift plan of LV/HM on the command line.") { data, tool };
shift.SetAction(given => ShiftRace.Run(given.GetValue(tool)!.FullName, Path.Combine(given.GetValue(data)!.FullName, "smt2020", "lvhm")));

Option<double> apart = new("--apart") { Description = "The days between moments.", DefaultValueFactory = _ => 3.25 };
Option<double> fitDays = new("--fit") { Description = "Plan with a model fitted to so many days of the rollout's history." };
Command shiftCalibration = new("shift-calibration", "Scores shift plans against the rollout that their states came from.")
{
    fab, rule, moments, seeds, apart, fitDays,
};
shiftCalibration.SetAction(given =>
    ShiftCalibration.Of(given.GetValue(fab)!, given.GetValue(rule)!, given.GetValue(moments), given.GetValue(apart))
        .Run(given.GetValue(seeds), given.GetValue(fitDays)));

return new RootCommand("FabSched's speed and memory. Build it in Release, and leave the machine idle.")
{
    yardstick, scaling, kernel, rules, tools, tenfold, against, commands, precision, loading, forecast, fit,
    calibration, quotes, unseen, shift, shiftCalibration,
}.Parse(args).Invoke();

Effort EffortOf(ParseResult given) => new(given.GetValue(turns), given.GetValue(length), given.GetValue(warmUp));
