"""What the audits and the searches over many instances return."""
