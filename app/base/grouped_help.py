"""The list of commands in `--help`, by who uses each."""

from typing import Any

from typer.core import TyperGroup

USERS = {
    "For regulators": ("serve", "probe", "ask", "readings", "report", "audit", "run", "template", "list"),
    "For engineers with a rule or a function": ("prove", "diff", "search", "clauses", "mutate"),
    "For engineers with an engine": ("conform",),
    "For CI": ("verify",),
}


class ByUser(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Each command's first line is given whole, since a cut one tells a newcomer little."""
        width = max(map(len, self.commands))
        placed = {name for names in USERS.values() for name in names}
        with formatter.section("Commands"):
            for users, names in (*USERS.items(), ("Others", [name for name in self.commands if name not in placed])):
                rows = [
                    (name.ljust(width), (self.commands[name].help or "").partition("\n")[0])
                    for name in names
                    if name in self.commands
                ]
                if rows:
                    with formatter.section(users):
                        formatter.write_dl(rows)
