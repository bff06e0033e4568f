"""Every type of time gives the right value or a clear error."""

import warnings
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy
import pandas
import pytest

import gcdo

BERLIN = ZoneInfo("Europe/Berlin")
HOUR = timedelta(hours=1)


def length(value):
    solver = gcdo.Solver()
    solver.add_task("t", value)
    return solver.minimize("makespan").objective


def instant(value, origin=datetime(2027, 3, 1)):
    solver = gcdo.Solver(origin=origin)
    event = solver.add_event("a")
    solver.add(event.at(value))
    return solver.minimize(event)


@pytest.mark.parametrize(
    ("unit", "seconds"),
    [
        ("W", 1_814_400),
        ("D", 259_200),
        ("h", 10_800),
        ("m", 180),
        ("15m", 2700),
        ("s", 3),
        ("ms", 0.003),
        ("us", 3e-6),
        ("ns", 3e-9),
        ("1000ps", 3e-9),
        ("1000000fs", 3e-9),
        ("1000000000as", 3e-9),
    ],
)
def test_a_timedelta64_has_its_unit(unit, seconds):
    assert length(numpy.timedelta64(3, unit)) == seconds


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_a_column_gives_the_same_however_it_is_read(unit):
    lengths = pandas.to_timedelta(pandas.Series([1.5]), unit="h").dt.as_unit(unit)
    dates = pandas.Series([pandas.Timestamp("2027-03-01 01:30")]).dt.as_unit(unit)
    assert [length(lengths[0]), length(lengths.to_numpy()[0])] == [5400] * 2
    assert [instant(dates[0]).objective, instant(dates.to_numpy()[0]).objective] == [5400] * 2
    assert instant(datetime(2027, 3, 1, 2), origin=dates.to_numpy()[0]).objective == 1800


def test_nanoseconds_are_kept():
    assert length(pandas.Timedelta(1500, "ns")) == 1.5e-6
    for value in pandas.Timestamp, numpy.datetime64:
        assert instant(value("2027-03-01T00:00:00.000001500")).objective == 1.5e-6
    fine = instant(datetime(2027, 3, 1, 0, 0, 1), origin=pandas.Timestamp("2027-03-01T00:00:00.000000001"))
    assert (fine.objective, fine.date(1).second) == (0.999999999, 1)
    assert instant(numpy.datetime64("2027-03-02")).objective == 86_400


@pytest.mark.parametrize(
    ("value", "error", "words"),
    [
        (numpy.timedelta64(1, "M"), gcdo.InputError, "months or years"),
        (numpy.datetime64("2027"), gcdo.InputError, "months or years"),
        (numpy.timedelta64(1500, "ps"), gcdo.InputError, "finer than a nanosecond"),
        (numpy.timedelta64(2**62, "W"), gcdo.InputError, "10\\^15"),
        (numpy.datetime64("12027-01-01"), gcdo.InputError, "years 1 to 9999"),
        (numpy.timedelta64("NaT", "ns"), gcdo.InputError, "missing"),
        (numpy.datetime64("NaT", "ns"), gcdo.InputError, "missing"),
        (pandas.NaT, gcdo.InputError, "missing"),
        (pandas.Period("2027-03"), TypeError, "not Period"),
        (pandas.offsets.MonthEnd(), TypeError, "not MonthEnd"),
        (numpy.array(5, "timedelta64[ns]"), TypeError, "not ndarray"),
    ],
)
def test_what_is_no_exact_time_is_refused(value, error, words):
    with pytest.raises(error, match=words):
        instant(value)


def test_a_timedelta64_is_a_time_wherever_it_stands():
    solver, hour = gcdo.Solver(timeout=numpy.timedelta64(10**11, "ns")), numpy.timedelta64(3600 * 10**9, "ns")
    a, b, c = map(solver.add_event, "abc")
    solver.add((a >= hour) & (hour <= b - a) & (hour + b <= c))
    solver.add(c <= 0, weight=1, per=hour)
    assert solver.minimize().cost == 3
    assert solver.run("show settings")[0].data["settings"]["timeout"] == 100
    assert list(numpy.array([a, b]) == b) == [False, True]
    with pytest.raises(TypeError, match="not timedelta64"):
        solver.add(a <= 0, weight=hour)


def test_dates_follow_the_origins_zone_when_the_clocks_change():
    origin, morning = datetime(2027, 3, 26, tzinfo=BERLIN), datetime(2027, 3, 29, 9, tzinfo=BERLIN)
    with pytest.warns(gcdo.ModelWarning, match="Europe/Berlin"):
        results = [instant(morning.replace(tzinfo=None), origin)]
    for result in [*results, instant(morning, origin)]:
        assert (result.objective, result.date(result.objective).isoformat()) == (288_000, morning.isoformat())
    with pytest.warns(gcdo.ModelWarning, match="clocks change"):
        assert "2027-03-29 08:00" in result.to_csv()
    assert instant(date(2027, 3, 27), origin).objective == 86_400


@pytest.mark.parametrize(
    ("wall", "words"),
    [(datetime(2027, 3, 28, 2, 30), "does not exist"), (datetime(2027, 10, 31, 2, 30), "twice")],
)
def test_an_hour_that_the_clocks_skip_or_repeat_needs_an_offset(wall, words):
    with pytest.raises(gcdo.InputError, match=words):
        instant(wall, datetime(2027, 3, 26, tzinfo=BERLIN))


def test_naive_and_aware_dates_do_not_mix_silently():
    with pytest.raises(gcdo.InputError, match="the origin has none"):
        instant(datetime(2027, 3, 1, 9, tzinfo=BERLIN))
    with pytest.warns(gcdo.ModelWarning, match="taken to be in UTC"):
        assert instant(datetime(2027, 3, 1, 9, tzinfo=timezone.utc)).objective == 32_400
    with pytest.warns(gcdo.ModelWarning, match="no time zone"):
        instant(numpy.datetime64("2027-03-01T09:00"), datetime(2027, 3, 1, tzinfo=timezone(HOUR)))


def test_a_zone_goes_with_its_origin():
    solver = gcdo.Solver()
    with solver.scope():
        solver.set_origin(datetime(2027, 3, 26, tzinfo=BERLIN))
    solver.load("origin 2027-03-26T00:00+01:00; event a")
    solver.add(solver.event("a") >= datetime(2027, 3, 29, 9))
    assert solver.minimize("a").objective == 291_600


@pytest.mark.parametrize(
    ("limit", "is_doubted"),
    [
        (lambda a: a <= date(2027, 3, 5), True),
        (lambda a: a + HOUR <= numpy.datetime64("2027-03-05"), True),
        (lambda a: gcdo.Horizon(date(2027, 3, 5)), True),
        (lambda a: a <= datetime(2027, 3, 5), False),
        (lambda a: a >= date(2027, 3, 5), False),
    ],
)
def test_a_day_alone_is_a_doubtful_upper_limit(limit, is_doubted):
    solver = gcdo.Solver(origin=date(2027, 3, 1))
    solver.add(limit(solver.add_event("a")))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solver.minimize()
        solver.minimize()
    assert ["start of that day" in str(warning.message) for warning in caught] == [True] * is_doubted
