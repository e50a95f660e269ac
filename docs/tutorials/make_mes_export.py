"""Makes mes-export.zip: a simulated history, with the column names, codes and flaws of a real MES export.

    fabsched trace foundry --days 100 --history --out runs/mes
    python3 docs/tutorials/make_mes_export.py runs/mes/history docs/tutorials/mes-export.zip
"""

import csv
import io
import random
import sys
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

Row = dict[str, str]

PRIORITIES = {"10": "Normal", "20": "Hot"}
STATES = {"productive": "PRD", "standby": "SBY", "scheduled": "SDT", "unscheduled": "UDT", "nonScheduled": "NST"}


def read(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def clock(time: str) -> str:
    """A time as an MES writes it: to the second, and without a zone."""
    return time[:19].replace("T", " ")


def convert(history: Path) -> dict[str, list[Row]]:
    moves = sorted(read(history / "moves.csv"), key=lambda move: move["start"])
    ids = {lot: f"A{25001 + number}.1" for number, lot in enumerate(dict.fromkeys(move["lot"] for move in moves))}
    lots = [
        {
            "LOT_ID": ids[move["lot"]], "PROD_ID": move["product"].upper(), "OPER": move["step"], "EQP_ID": move["tool"],
            "EQP_GROUP": move["toolGroup"], "PPID": move["recipe"], "RETICLE_ID": move["reticle"],
            "TRACK_IN_TIME": clock(move["start"]), "TRACK_OUT_TIME": clock(move["end"]), "QTY_IN": move["wafers"],
            "QTY_OUT": move["wafersOut"], "LOT_PRIORITY": PRIORITIES[move["priority"]], "DUE_DATE": move["due"][:10],
        }
        for move in moves
    ]

    # Daily extracts overlap, so some rows come twice. A few track-outs were entered with the wrong day.
    chance = random.Random(1)
    for row in chance.sample([row for row in lots if row["TRACK_OUT_TIME"]], 5):
        row["TRACK_OUT_TIME"] = str(datetime.fromisoformat(row["TRACK_IN_TIME"]) - timedelta(days=1))
    lots = sorted(lots + chance.sample(lots, 120), key=lambda row: row["TRACK_IN_TIME"])

    return {
        "LOT_HISTORY.csv": lots,
        "HOLD_HISTORY.csv": [
            {"LOT_ID": ids[hold["lot"]], "HOLD_START": clock(hold["start"]), "HOLD_END": clock(hold["end"])}
            for hold in read(history / "holds.csv") if hold["lot"] in ids
        ],
        "EQP_STATE_HISTORY.csv": [
            {"EQP_ID": state["tool"], "START_TIME": clock(state["start"]), "END_TIME": clock(state["end"]),
             "E10_STATE": STATES[state["state"]], "REASON": state["reason"]}
            for state in read(history / "states.csv")
        ],
    }


def main() -> None:
    with zipfile.ZipFile(sys.argv[2], "w") as export:
        for name, rows in convert(Path(sys.argv[1])).items():
            text = io.StringIO()
            writer = csv.DictWriter(text, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
            export.writestr(zipfile.ZipInfo(name), text.getvalue(), zipfile.ZIP_DEFLATED, 9)


if __name__ == "__main__":
    main()
