"""From bytes to text, and text that stays text in JSON and CSV.

May use the model's numbers and errors; knows nothing of tables.
"""
