"""The command lines whose output is recorded."""

import json
import random
import re
from dataclasses import dataclass, field

from benchmarks.behaviour.running import REAL_FILES, run, without_paths, workspace

STATIONS = (
    "passing-loop",
    "branch-line",
    "terminus",
    "senohraby",
    "senohraby.railml",
    "eight-platforms",
    "praha",
)
DRILLS = ("first-lesson", "crossing", "failed-switch", "turnround", "late-arrivals", "praha-peak", "busy-day")
COMMANDS = "run inspect draw routes simulate rank study runtime profile convert edit debrief"
_LOOKAHEAD_UNTIL = {"praha-peak": "--until 15:45", "busy-day": "--until 02:00"}
_LARGE_BYTES = 1_000_000
_TABLES = " ".join(
    f"--{kind} examples/{kind}.csv" for kind in ("gradients", "curves", "speeds", "stops", "tunnels")
)
_MATRIX = "track,A,B,C,D\n1,1,0.4,0,0.9\n2,0.7,1,1,0.5\n3,1,0.8,0,0.2\n"

_FAILURES = """\
format = 1
station = "{station}"
seed = {seed}
[traffic]
trains = 8
every_min = 4
[chance]
late_share = 0.4
failures = 4
"""
_LOOP_DRILL = """\
format = 1
station = "passing-loop"
timetable = "trains.csv"
[[failures]]
signal = "S"
at = "07:14"
minutes = 10
[[failures]]
switch = "1"
at = "07:40"
minutes = 2
"""
_LOOP_TRAINS = """\
train,arrival,from,departure,to,track,length
101,07:04,West,07:12,East,1,80
103,07:09,West,07:14,West,1,80
102,07:19,East,07:21,West,2,80
"""
_LOOP_SCRIPT = """\
07:00:00 route L L2
07:00:20 cancel L
07:01:00 route L L1
07:02:50 cancel L
07:03:00 route L L1
07:07:00 route L L1
07:07:10 queue hold 1
07:07:20 queue delete 1
07:07:30 call-on L L1
07:12:00 route L1 E
07:13:50 reverse 103
07:14:00 reverse 103
07:14:30 route S1 W
07:18:00 route S S2
07:20:00 authorise S
07:26:00 route S2 W
07:38:00 lock 2
07:38:10 throw 2
07:38:20 unlock 2
07:41:00 throw 1
07:43:00 block 1
07:43:10 route L L1
07:44:00 unblock 1
"""


@dataclass(frozen=True)
class Case:
    """Command lines that run one after another in a folder of their own."""

    name: str
    lines: list[str]
    files: dict[str, str] = field(default_factory=dict)

    def record(self):
        """By file name: a transcript, and each file written. A save is judged by what it resumes to."""
        with workspace(self.files) as folder:
            outputs = {"transcript.txt": "".join(_transcript(line, folder) for line in self.lines)}
            for path in folder.iterdir():
                if path.is_file() and path.name not in self.files and path.suffix != ".save":
                    outputs[path.name] = path.read_bytes().decode()
            return {name: without_paths(text, folder) for name, text in outputs.items()}


@dataclass(frozen=True)
class RandomOrders:
    """A station with failures, worked by a seeded script of every command, and saved half way."""

    name: str
    station: str
    seed: int

    def record(self):
        drill = _FAILURES.format(station=self.station, seed=self.seed)
        with workspace({"drill.toml": drill}) as folder:
            routes = json.loads(run("routes drill.toml --json", folder)[1])["routes"]
            run("simulate drill.toml --undisturbed --events plan.jsonl", folder)
            plan = [json.loads(line) for line in (folder / "plan.jsonl").read_text().splitlines()]
        script = _random_script(routes, plan, random.Random(self.seed))
        return _scripted(self.name, {"drill.toml": drill, "script.txt": script}).record() | {
            "script.txt": script
        }


def all_cases():
    return [*_runs(), *_scripts(), *_real(), *_reports(), *_conversions()]


def _transcript(line, folder):
    status, output, errors = run(line, folder)
    errors = re.sub(r"(?m)^.*\.\.\. \(\d+ s\)\n", "", errors)  # Progress depends on the machine.
    complaints = errors and f"[standard error]\n{errors}"
    return f"$ dispatch-tui {line}\n{output}{complaints}[exit {status}]\n\n"


def _both(*lines):
    return [f"{line}{option}" for line in lines for option in ("", " --json")]


def _runs():
    for target in (*STATIONS, *DRILLS):
        short = _LOOKAHEAD_UNTIL.get(target, "" if target in DRILLS else "--trains 6")
        policies = {"planned": "", "saaty": "", "lookahead": short}
        lines = [
            f"simulate {target} --platforms {policy} {more} --events {policy}.jsonl --json"
            for policy, more in policies.items()
        ]
        yield Case(f"runs/{target}", lines)
    methods = ("entropy", "rank", "points", "fuller")
    yield Case(
        "runs/methods", [f"simulate late-arrivals --platforms {m} --events {m}.jsonl" for m in methods]
    )
    yield Case(
        "runs/options",
        [
            "simulate senohraby --rules british --seed 5 --trains 20 --events british.jsonl",
            "simulate crossing --undisturbed --events undisturbed.jsonl",
            "simulate passing-loop --timetable examples/trains.csv --day Mon --events timetable.jsonl",
        ],
    )
    for drill in ("crossing", "failed-switch", "turnround", "late-arrivals"):
        lines = [
            f"simulate {drill} --platforms saaty --until 07:17 --save half.save --events first.jsonl --json",
            "simulate half.save --save whole.save --events second.jsonl --json",
            *_both("debrief whole.save"),
        ]
        yield Case(f"runs/resumed-{drill}", lines)


def _scripts():
    files = {"drill.toml": _LOOP_DRILL, "trains.csv": _LOOP_TRAINS, "script.txt": _LOOP_SCRIPT}
    yield _scripted("scripts/by-hand", files)
    for station in ("passing-loop", "terminus", "senohraby", "branch-line", "eight-platforms"):
        for seed in (1, 2):
            yield RandomOrders(f"scripts/random-{station}-{seed}", station, seed)


def _scripted(name, files):
    lines = [
        "simulate drill.toml --manual --script script.txt --events whole.jsonl --json",
        "simulate drill.toml --manual --script script.txt --until 07:15 --save half.save",
        "simulate half.save --script script.txt --events resumed.jsonl --save whole.save --json",
        "debrief whole.save --json",
    ]
    return Case(name, lines, files)


def _random_script(routes, plan, chance):
    trains = sorted({event["train"] for event in plan if event["event"] == "train_entered"})
    tracks = sorted({event["track"] for event in plan if event["event"] == "train_arrived"})
    switches = sorted({switch for route in routes for switch in route["switches"]})
    starts = sorted({event["signal"] for event in plan if event["event"] == "signal_passed"})
    ways = sorted({f'"{route["start"]}" "{route["end"]}"' for route in routes})
    signals, trains, tracks, switches = (
        [f'"{name}"' for name in names] for names in (starts, trains, tracks, switches)
    )
    orders = [
        *[("route", ways)] * 8,
        *[("cancel", signals), ("auto", trains)] * 3,
        *[(verb, ways) for verb in ("shunt", "call-on")],
        *[(verb, signals) for verb in ("stop", "authorise")],
        *[(verb, switches) for verb in ("throw", "lock", "unlock", "unlock")],
        *[(verb, tracks) for verb in ("block", "unblock", "unblock")],
        *[(verb, trains) for verb in ("manual", "reverse")],
        ("queue", ["delete 1", "delete 1", "hold 1", "release 1", "move 2 1"]),
        ("platform", trains, tracks),
        ("delay", trains, ["3", "8"]),
    ]
    lines = []
    for second in sorted(chance.sample(range(3000), 200)):
        verb, *arguments = chance.choice(orders)
        lines.append(
            " ".join([f"07:{second // 60:02}:{second % 60:02}", verb, *map(chance.choice, arguments)])
        )
    return "\n".join([*lines, f"07:50:00 remove {chance.choice(trains)}", "07:51:00 auto", ""])


def _real():
    for path in sorted(REAL_FILES.glob("*.xml")):
        file = f"real/{path.name}"
        lines = [f"inspect {file} --json"]
        if path.stat().st_size < _LARGE_BYTES:
            lines += [
                f"routes {file} --json",
                f"draw {file}",
                f"simulate {file} --trains 6 --seed 2 --events events.jsonl --json",
                f"convert {file} -o station.toml",
                f"convert {file} -o station.xml",
            ]
        if "-tt" in path.name or "hstrains" in path.name:
            lines.append(f"simulate eight-platforms --timetable {file} --events timetable.jsonl --json")
        yield Case(f"real/{path.stem}", lines)


def _reports():
    for station in STATIONS:
        lines = _both(*(f"{command} {station}" for command in ("inspect", "draw", "routes", "runtime")))
        lines += [
            f"draw {station} --ascii --width 70",
            f"draw {station} --overview",
            f"runtime {station} --points",
        ]
        yield Case(f"reports/{station}", lines)
    yield Case("reports/help", ["--help", *(f"{command} --help" for command in COMMANDS.split())])
    routes = _both(
        "routes senohraby.railml --derive --rules british", "routes passing-loop --conflicts 'L L1'"
    )
    yield Case("reports/routes", routes)
    ranks = _both("rank late-arrivals --train 702 --delay 12", "rank --matrix matrix.csv")
    yield Case("reports/rank", ranks, {"matrix.csv": _MATRIX})
    study = "study late-arrivals --train 702 --train 703 --delays 4-16:6 --jobs 1"
    yield Case("reports/study", _both(f"{study} -o study.csv", f"{study} --preferred lookahead"))
    runtime = "runtime branch-line --from A2 --stop Z --stop B2=2 --to C2 --depart 07:30"
    lines = _both(
        f"{runtime} --csv times.csv --write-sections sections.csv",
        "runtime --sections sections.csv --accel 0.4 --brake 0.5",
        "runtime branch-line --train freight --from C7 --to B4 --ascii",
        "runtime terminus --from In --stop 1=6 --to Out",
        "runtime --train-types",
    )
    yield Case("reports/runtime", lines)
    outputs = "--csv line.csv --rows rows.csv --source line.toml --save-choices choices.toml"
    lines = _both(
        "profile --gradients examples/gradients.csv",
        f"profile {_TABLES} --order 1,2r {outputs}",
        f"profile {_TABLES} --choices choices.toml --ascii",
    )
    yield Case("reports/profile", lines)
    lines = [
        f"debrief run.save {options}" for options in ("", "--ascii", "--json", "-o run.md", "-o run.csv")
    ]
    yield Case("reports/debrief", ["simulate late-arrivals --save run.save", *lines])
    files = {
        "broken.xml": "<railML>\n<infrastructure>",
        "broken.toml": 'format = 1\n[tracks]\n1 = { from = "W", to = "E", lenght = 5 }\n',
        "broken.csv": "train,arrival,from,to\n1,7:61,West,East\n",
        "broken.txt": "07:00 route L L9\n",
        "broken.save": "{",
    }
    lines = [
        *(f"inspect {target}" for target in ("pasing-loop", "broken.xml", "broken.toml")),
        *(
            f"simulate passing-loop {bad}"
            for bad in ("--timetable broken.csv", "--script broken.txt", "--trains -1")
        ),
        "debrief broken.save",
        "rank late-arrivals --train 7002",
        "passing-loop",
    ]
    yield Case("reports/refusals", lines, files)


def _conversions():
    for station in STATIONS:
        lines = [
            f"convert {station} -o station.toml",
            f"convert {station} -o station.xml",
            "convert station.xml -o back.toml",
        ]
        yield Case(f"convert/{station}", lines)
