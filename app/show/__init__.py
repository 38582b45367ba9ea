"""An outcome for a reader: the terminal, narration, ladders, pages, JUnit and SARIF."""
