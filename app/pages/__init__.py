"""Self-contained HTML pages. `templates/page.html` is their shell, and `templates/parts.html` what they share."""
