"""Dates and times of day as seconds."""

import math
import re
from datetime import datetime, timezone

import numpy as np

from sim.forces.log import Floats
from sim.forces.numbers import Cells

# Seconds are required: "01:02.5" could count hours or minutes.
_STAMP = re.compile(
    r"([^;|\t]{0,40}?(?<![\d:])\d{1,2}:\d\d:\d\d)(?:[.,](\d+))?"
    r"((?: ?[A-Za-z][\w +:-]*| ?[-+][\d:]+| \d{4})?)"  # AM or PM, a zone, a year
)
_DAY = re.compile(r"\d{1,4}[-/]\d{1,2}[-/]\d{1,4}")
_NO_DATE = datetime(2000, 1, 1)
_DAY_LENGTH = 86_400  # [s]


def has_time_of_day(cell: str) -> bool:
    return _STAMP.fullmatch(cell) is not None


def looks_dated(cell: str) -> bool:
    """Whether `cell` is a date, a time of day, or both."""
    return has_time_of_day(cell) or _DAY.fullmatch(cell) is not None


class DateParser:
    """Reads one column, in order, as seconds since the midnight before its first row."""

    def __init__(self) -> None:
        self._midnights: list[datetime] = []  # with the month first, and with the day first
        self._text, self._seconds = "", math.nan  # of the latest whole second
        self._latest, self._days = 0.0, 0

    def parse(self, cells: Cells) -> Floats:
        """The time of each cell [s], and NaN where there is none."""
        return np.array([self._value(cell.decode()) for cell in cells.tolist()])

    def _value(self, cell: str) -> float:
        if not (match := _STAMP.fullmatch(cell)):
            return math.nan
        # dateutil is slow and drops nanoseconds, so it sees each whole second only once.
        if (text := match[1] + match[3]) != self._text:
            self._text, self._seconds = text, self._whole_seconds(text)
        return self._seconds + float(f"0.{match[2] or 0}")

    def _whole_seconds(self, text: str) -> float:
        try:
            readings = _readings(text)
            self._midnights = self._midnights or [
                reading.replace(hour=0, minute=0, second=0) for reading in readings
            ]
            # Under the wrong order a new day is a new month, which is longer than any log.
            seconds = min(
                ((a - b).total_seconds() for a, b in zip(readings, self._midnights)), key=abs
            )
        except (ValueError, ArithmeticError):
            return math.nan
        if readings[0].date() == _NO_DATE.date() and seconds < self._latest - 0.9 * _DAY_LENGTH:
            self._days += 1  # a time of day has passed midnight
        self._latest = seconds
        return seconds + self._days * _DAY_LENGTH


def _readings(text: str) -> list[datetime]:
    """`text` read with the month first and with the day first. A year in front settles it."""
    from dateutil.parser import parse

    orders = (False, False) if text[:4].isdigit() else (False, True)
    readings = (
        parse(text, default=_NO_DATE, dayfirst=order, tzinfos=lambda name, offset: offset)
        for order in orders
    )
    return [
        reading if reading.tzinfo else reading.replace(tzinfo=timezone.utc) for reading in readings
    ]
