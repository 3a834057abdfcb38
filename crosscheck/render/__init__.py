"""Renderers: judgements in; Markdown, figures, CSV and JSON out."""
