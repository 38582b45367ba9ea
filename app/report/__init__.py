"""The findings and the verdicts as one page."""
