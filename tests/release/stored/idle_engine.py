"""An engine for `conform`, as a function and as a program. It notes what it is asked, and never trades."""

import json
import sys


def play(scenario):
    with open("asked.jsonl", "a") as asked:
        print(json.dumps(scenario), file=asked)
    return {"trades": []}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(play(json.loads(line))), flush=True)
