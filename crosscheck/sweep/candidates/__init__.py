"""Other people's converters: naming them, calling them safely, and saying why they are off."""
