"""The Python API, the pytest plugin, and the formats that a CI system reads."""

import json
import shlex
from importlib import import_module
from pathlib import Path
from typing import get_type_hints

import pytest
from faults import THROUGH_THE_STOP_PRICE
from rows import pair, scenario

import ruleproof
from ruleproof import api
from ruleproof.show import sarif
from ruleproof.verify.markdown import _text
from ruleproof.verify.replays import Replay

pytest_plugins = ["pytester"]
QUICK = "orders-accepted-by-the-rule"


def test_the_public_surface_is_small():
    assert ruleproof.__all__ == ["BadInput", "ask", "diff", "invariant", "prove", "readings", "run", "verify"]


def test_each_function_returns_the_fields_of_its_type():
    results = {
        api.RunResult: ruleproof.run(scenario(pair(price=1.05, contra_price=1.05))),
        api.VerifyResult: ruleproof.verify("psx-price-time", only=QUICK),
        api.AskResult: ruleproof.ask("phlx-1081", "cancelled"),
        api.DiffResult: ruleproof.diff("phlx-1081", "phlx-1081"),
    }
    assert [result["status"] for result in results.values()] == [0, 0, 0, 0]
    assert results[api.RunResult]["trades"][0]["price"] == "1.05"
    assert ruleproof.run(results[api.AskResult]["scenario"])["cancelled"]
    results[api.InvariantResult] = results[api.VerifyResult]["results"][0]
    for kind, result in results.items():
        assert set(get_type_hints(kind)) <= set(json.loads(json.dumps(result)))


def test_bad_input_raises():
    with pytest.raises(ruleproof.BadInput, match="Did you mean 'phlx-1081'"):
        ruleproof.verify("phlx-108")
    with pytest.raises(ruleproof.BadInput, match="timeout"):
        ruleproof.ask("phlx-1081", "cancelled", timeout=0)


def test_sarif_points_at_the_engines_line_that_cites_the_paragraph(cli):
    with THROUGH_THE_STOP_PRICE.planted():
        assert cli("verify", "phlx-1081", "--only", THROUGH_THE_STOP_PRICE.breaks, "--sarif", "s").status == 1
    result, *replays = json.loads(Path("s").read_text())["runs"][0]["results"]
    assert {each["ruleId"] for each in replays} == {"replay"}
    place = result["locations"][0]["physicalLocation"]
    inside = Path(place["artifactLocation"]["uri"]).relative_to("ruleproof/model")
    lines = (Path(import_module("ruleproof.model").__file__).parent / inside).read_text().splitlines()
    assert '"1081(ii)(' in lines[place["region"]["startLine"] - 1]


def test_sarif_names_only_files_that_the_repository_has(cli, monkeypatch, tmp_path):
    for folder in (".git", "rules"):
        Path(folder).mkdir()
    monkeypatch.chdir("rules")
    Path("my rule.toml").write_text('base = "phlx-1081"')
    with THROUGH_THE_STOP_PRICE.planted():
        cli("verify", "my rule.toml", "--only", THROUGH_THE_STOP_PRICE.breaks, "--sarif", "s")
    (run,) = json.loads(Path("s").read_text())["runs"]
    assert run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"] == {"uri": "rules/my%20rule.toml"}
    assert "It is decided at ruleproof/model/solicitation/" in run["results"][0]["message"]["text"]
    assert all(rule["fullDescription"]["text"] and rule["help"]["text"] for rule in run["tool"]["driver"]["rules"])

    installed = tmp_path / ".venv/lib/site-packages/venue/rule.py"
    installed.parent.mkdir(parents=True)
    installed.touch()
    assert sarif._artifact(str(installed)) == {"uri": "venue/rule.py", "uriBaseId": "PACKAGES"}


def test_markdown_keeps_text_as_text():
    assert not set(_text("<b>[x](http://e) @all `a|b` *c*\n").replace("&#", "")) & set("<>[]@`|*\n")
    assert _text("my_rule _a_ __b__") == "my_rule &#95;a&#95; &#95;&#95;b&#95;&#95;"


def test_the_plugin_makes_an_item_of_each_invariant(pytester):
    pytester.makepyfile(
        mine='''
        import ruleproof

        @ruleproof.invariant("psx")
        def nothing_ever_trades(incoming_traded):
            """No share trades."""
            return incoming_traded == 0
        '''
    )
    pytester.makeini("[pytest]\nruleproof_rulebooks = psx-price-time\nruleproof_invariants = mine.py")
    ran = pytester.runpytest_subprocess("-v", "-k", f"{QUICK} or nothing-ever-trades")
    ran.assert_outcomes(passed=1, failed=1)
    ran.stdout.fnmatch_lines([f"psx-price-time::{QUICK} PASSED*", "refuted*expected: holds", '*"event": "order"*'])


@pytest.mark.parametrize("chosen", ["replays", QUICK])
def test_the_plugin_makes_the_commands_replays(pytester, monkeypatch, chosen):
    def replay_all(rulebooks, only):
        assert list(only) == [QUICK] * (chosen == QUICK)
        return [Replay(rulebooks[0].name, "example", "stale", "", ["It trades otherwise."])]

    monkeypatch.setattr(import_module("ruleproof.verify"), "replay_all", replay_all)
    ran = pytester.runpytest_inprocess("--ruleproof", "psx-price-time", "-k", chosen)
    ran.assert_outcomes(failed=1)
    ran.stdout.fnmatch_lines(["The example stale does not replay. It trades otherwise."])


def test_the_workflow_uses_options_that_exist(cli):
    text = (Path(__file__).parents[2] / "examples" / "github-actions.yml").read_text()
    command = text[text.index("ruleproof verify") : text.index("- name: Show")]
    Path("rules").mkdir()
    Path("rules/my-rule.toml").write_text('base = "psx-price-time"')
    assert cli(*shlex.split(command)[1:], "--only", QUICK).status == 0
    assert {path.name for path in Path("out").iterdir()} == {"junit.xml", "rules.sarif", "summary.md"}
