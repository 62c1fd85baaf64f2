"""What every layer shares: errors, notices, steps and plug-ins."""
