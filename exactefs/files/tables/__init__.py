"""From cells to meaning: headings, names, numbers, instances and claims.

May use sheets, text and the model; opens no file.
"""
