"""What a sceptic has to read. Nothing here imports exactefs."""
