"""Keep the catalogues in step with the English: `python -m tools.translations`."""
