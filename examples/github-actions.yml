# Copy to .github/workflows/rules.yml. It expects ruleproof's source in tools/ruleproof, such as a submodule,
# and your rulebook in rules/my-rule.toml.
name: Allocation rules

# GitHub tells a pull request's new alerts from old ones by the last run on the default branch.
on:
  pull_request:
  push:
    branches: [main]

permissions:
  actions: read # upload-sarif needs it in a private repository
  contents: read
  security-events: write

jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          submodules: true
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install --constraint tools/ruleproof/constraints.txt ./tools/ruleproof
      - name: Prove the invariants
        run: >-
          ruleproof verify rules/my-rule.toml --require-proof --no-cache --save out/witnesses
          --junit out/junit.xml --sarif out/rules.sarif --markdown out/summary.md
      - name: Show the summary
        if: ${{ !cancelled() && hashFiles('out/summary.md') != '' }}
        run: cat out/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Mark the deciding lines
        if: ${{ !cancelled() && hashFiles('out/rules.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: out/rules.sarif
          category: ruleproof-verify # A file from `ruleproof prove --sarif` needs a category of its own.
      - name: Keep the witnesses
        if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: ruleproof
          path: out
