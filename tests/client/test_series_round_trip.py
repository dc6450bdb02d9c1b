"""A random series, written in a random dialect, reads back as it was."""

import csv
import io
import random
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from tests.client.program import result, write

# Each is the day before a change of the clocks, or an ordinary one. All show the date's order.
FIRST_DAYS = [("Europe/Oslo", 2025, 3, 29), ("Europe/Oslo", 2025, 10, 25), ("America/Chicago", 2021, 3, 13),
              ("America/Chicago", 2021, 11, 6), ("America/Sao_Paulo", 2018, 2, 16), ("Asia/Kolkata", 2024, 2, 28),
              ("Australia/Sydney", 2024, 4, 6), ("America/Sao_Paulo", 2018, 11, 3), ("UTC", 2024, 12, 31)]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d-%b-%Y", "%b %d, %Y", "%Y/%m/%d", "%A %d %B %Y"]
TIMES = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
NUMBER_MARKS = [("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ","), ("'", ".")]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]


def time_columns(dice, zone, step):
    """Headings, and a function from an interval's start to its cells."""
    date, time = dice.choice(DATES), dice.choice(TIMES)

    def local(instant, form=f"{date} {time}"):
        return instant.astimezone(zone).strftime(form)

    return dice.choice([
        (["Time"], lambda start: [local(start)]),
        (["Interval ending"], lambda start: [local(start + step)]),
        (["Date", "Time"], lambda start: [local(start, date), local(start, time)]),
        (["Start", "End"], lambda start: [local(start), local(start + step)]),
        (["Period"], lambda start: [f"{local(start)} - {local(start + step)}"]),
        (["Time"], lambda start: [start.astimezone(zone).isoformat()]),
        (["Time (UTC)"], lambda start: [start.strftime(f"{date} {time}")]),
    ])


@pytest.mark.parametrize("seed", range(120))
def test_a_written_series_reads_back(seed, tmp_path):
    dice = random.Random(seed)
    zone_name, *day = dice.choice(FIRST_DAYS)
    zone, minutes = ZoneInfo(zone_name), dice.choice([15, 30, 60])
    first, step = datetime(*day, tzinfo=zone).astimezone(timezone.utc), timedelta(minutes=minutes)
    values = [dice.randint(-50_000, 5_000_000) / 100 for _ in range(60 * 60 // minutes)]
    unit, to_mw = dice.choice([("MW", 1), ("kW", 1e-3), ("MWh", 60 / minutes), ("GWh", 60_000 / minutes)])
    thousands, decimal = dice.choice(NUMBER_MARKS)
    marks = str.maketrans({",": thousands, ".": decimal})
    headings, cells_of = time_columns(dice, zone, step)
    areas = dice.choice([["Süd"], ["Nord", "Süd"]])

    text = io.StringIO()
    writer = csv.writer(text, delimiter=dice.choice(",;\t|"), lineterminator=dice.choice(["\n", "\r\n"]),
                        quoting=dice.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer.writerows(dice.choice([[], [["Load report"], []], [["Exported 2025-01-05"]]]))
    case = dice.choice([str, str.upper, str.lower])
    writer.writerow([case(heading) for heading in [*headings, "Area", "Forecast", f"Größe [{unit}]"]])
    for i, value in enumerate(values):
        for area in areas:
            number = f"{value if area == 'Süd' else 1:,.2f}".translate(marks)
            writer.writerow([*cells_of(first + i * step), area, "7", number])
        if dice.random() < 0.02:
            writer.writerow([])
    path = write(tmp_path / "series.csv", text.getvalue().encode(dice.choice(ENCODINGS)))

    assert result("series", path, "--column", "größe", "--where", "area=Süd", "--time-zone", zone_name) == {
        "start_time": first.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "interval_minutes": [minutes] * len(values),
        "values": pytest.approx([value * to_mw for value in values], rel=1e-12)}
