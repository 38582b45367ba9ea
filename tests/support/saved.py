"""Where the saved witnesses are, and a way to have them looked for elsewhere."""

from ruleproof.files import shipped
from ruleproof.invariants.rulebooks import BUILT_IN

SAVED = shipped.folders(BUILT_IN["phlx-1081"].mechanism)["witness"]


def look_for_witnesses_in(monkeypatch, folder):
    folders = shipped.folders
    monkeypatch.setattr(shipped, "folders", lambda mechanism: folders(mechanism) | {"witness": folder})
