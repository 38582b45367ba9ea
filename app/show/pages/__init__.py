"""Self-contained HTML pages. `page.html` is their shell, and `parts.html` what they share."""
