"""A program written against any release keeps working."""

import functools
import importlib
import inspect
import json
from pathlib import Path

import pytest

import symbol_cnn
from ocr2tex.batch import Settings
from ocr2tex.evaluation import metrics, statistics
from ocr2tex.web.app import create_app

RELEASES = [json.loads(path.read_text()) for path in Path(__file__).parent.glob("*/interface.json")]
API = sorted({(name, tuple(own or ())) for r in RELEASES for name, own in r["api"].items()})
FLAGS = [pair for release in RELEASES for pair in release["flags"].items()]


@pytest.mark.parametrize(("name", "released"), API)
def test_a_released_name_takes_its_arguments_and_needs_no_new_ones(name, released):
    module, path = name.split(":")
    found = functools.reduce(getattr, path.split("."), importlib.import_module(module))
    if released:
        now = [p for p in inspect.signature(found).parameters.values() if p.name[0] != "_"]
        described = tuple(f"{p.name} {p.kind.name}" for p in now)
        assert described[: len(released)] == released
        assert all(p.default is not p.empty for p in now[len(released) :])


@pytest.mark.parametrize(("command", "flags"), FLAGS)
def test_a_released_command_has_its_flags_and_their_choices(command, flags):
    params = getattr(importlib.import_module(f"ocr2tex.cli.{command}"), command).params
    now = {flag: param for param in params for flag in param.opts}
    for flag, choices in flags.items():
        assert set(choices) <= set(getattr(now[flag].type, "choices", ()))
    assert not [flag for flag in now.keys() - flags.keys() if now[flag].required]


def test_the_released_routes_and_symbols_remain():
    routes = create_app(Settings(), max_bytes=1, jobs=1, queue=1).routes
    now = {f"{method} {route.path}" for route in routes for method in getattr(route, "methods", ())}
    assert len(RELEASES) == 2
    for release in RELEASES:
        assert set(release["routes"]) <= now
        assert set(release["symbols"]) <= set(symbol_cnn.SYMBOLS)


@pytest.mark.parametrize("step", ["glyphs", "referee", "options", "scout", "glances", "gate"])
def test_a_retired_training_step_succeeds_and_says_so(cli, tmp_path, step):
    code, out, _ = cli("train", step, "--data", tmp_path, "--work", tmp_path, "--out", tmp_path)
    assert (code, "no longer needed" in out) == (0, True)


def test_the_measures_give_the_released_values():
    scores = metrics.score([r"\frac12 + x^2", "a+b"], [r"\frac{1}{2}+x^{2}", "a-b"])
    assert (scores.exact, scores.within_1, scores.token_error) == (0.5, 1, 1 / 16)
    assert statistics.calibration_error([0.25, 0.25], [True, False]) == pytest.approx(0.25)
