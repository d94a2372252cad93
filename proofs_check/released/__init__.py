"""The notation of released files, which held text as it was pasted. No new file loads this."""
