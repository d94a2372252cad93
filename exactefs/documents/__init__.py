"""Every result as JSON, for `--json` and for saved files. Keys and values here are promises.

May use the model. Each module registers its results with `forms.as_json`.
"""
