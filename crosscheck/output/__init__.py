"""What the jobs share in writing: Markdown, units, figures, CSV and the swap of files."""
